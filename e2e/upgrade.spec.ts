import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'libsql';
import { ROOT } from './support/Memdeck';
import { expect, test } from './support/test';

const [STORED_AT, SILENCED_UNTIL] = [1_797_760_565_295, 1_797_764_181_664];

test('a data folder of schema 3 opens whole: servers, audit log, silences and history', async ({
  folder,
  nodes,
  memdeckOn,
}) => {
  const [node] = await nodes(1);
  mkdirSync(join(folder, '.memdeck'));
  for (const [name, version] of Object.entries({ memdeck: 3, history: 1 })) {
    const dump = readFileSync(join(ROOT, `e2e/fixtures/released/${name}-${version}.sql`), 'utf8');
    const sqlite = new Sqlite(join(folder, `.memdeck/${name}.db`));
    sqlite.exec(
      dump
        .replaceAll(/(?<=127\.0\.0\.1[:-])21987/g, String(node.port))
        .replace(String(SILENCED_UNTIL), String(Date.now() + 3_600_000)),
    );
    sqlite.close();
  }

  const app = await memdeckOn({ history: { retention: '3650d' } });
  const { id } = await app.server(node, { health: 'up', name: 'café', cluster: 'web', source: 'stored' });
  expect((await app.get('/activity')).records).toMatchObject([
    { action: 'finding.silence' },
    { action: 'key.set', input: { key: 'user:42' }, server: id, outcome: 'ok' },
    { action: 'server.add', at: STORED_AT },
  ]);
  expect((await app.get('/findings')).silences).toMatchObject([{ reason: 'moving' }]);
  const range = { from: String(STORED_AT - 3_600_000), to: String(STORED_AT + 20_000) };
  const { lines } = await app.get('/history', { server: id, metrics: 'limit_maxbytes', ...range });
  expect(lines[0].values).toContain(2 ** 26);
});
