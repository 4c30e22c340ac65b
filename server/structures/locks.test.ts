import { expect, test, vi } from 'vitest';
import { ask, store } from '@/e2e/support/ask';
import { owned } from '@/e2e/support/keys/openKeys';
import { itemsAfter, storeItems } from '@/e2e/support/structures/cases';
import { openStructures } from '@/e2e/support/structures/openStructures';
import { startWiretap } from '@/e2e/support/wiretap';
import { startMemcached } from '../sandbox/memcached/startMemcached';

const LOCKED = [
  [{ type: 'queue', name: 'jobs', queueId: '1' }, 'holding the lock', 'jobs_1_LOCKED'],
  [{ type: 'pdeque', name: 'work' }, 'inside foreach', 'PDeque:work:0:lock'],
  [{ type: 'semaphore', name: 'nightly-report' }, 'without releasing', '__lock__nightly-report'],
];
const [[JOBS], [WORK], [REPORT]] = LOCKED;

async function withLocks({ args, settings } = {}) {
  const node = await owned(startMemcached({ args }));
  for (const [, steps] of LOCKED) await storeItems([node], itemsAfter(steps));
  const tap = await owned(startWiretap(node));
  const structures = await openStructures([tap], settings);
  const pollUntil = (assertion) =>
    vi.waitFor(
      async () => {
        await structures.poll();
        await assertion();
      },
      { interval: 1, timeout: 20_000 },
    );
  const stuck = () => structures.stuckLocks().map(({ label }) => label);
  return { node, tap, pollUntil, stuck, ...structures };
}

test.each(LOCKED)('the lock of %j is left to a new holder', async (named, _, key) => {
  const { node, call, unlock, actions, servers } = await withLocks();
  const { locks } = await call('getStructure', named);
  const action = actions['structure.unlock'];
  const task = { server: servers[0], input: named };
  const { plan } = await action.preview(task);
  await store(node, key, '4242');

  expect(await unlock({ ...named, cas: locks.map(({ cas }) => cas) })).toMatchObject({
    errorCode: 'conflict',
  });
  await expect(action.perform(task, plan)).rejects.toThrow('changed hands');
  expect(await ask(node, `get ${key}`)).toContain('4242');
});

test('a free lock, one that expires and a node without CAS are each refused', async () => {
  const { node, unlock } = await withLocks();
  await store(node, 'jobs_1_LOCKED', '0');
  expect(await unlock(JOBS)).toMatchObject({ errorCode: 'not_found' });
  await store(node, 'PDeque:work:1:lock', '77', 600);
  expect(await unlock(WORK)).toMatchObject({ ok: true });
  expect((await unlock(WORK)).error).toContain('expire by themselves');

  const casless = await withLocks({ args: ['-C'] });
  expect(await casless.unlock(REPORT)).toMatchObject({ errorCode: 'unsupported' });
});

test('polls read no lock until it has been visited, and never list keys', async () => {
  const { tap, poll, call, pollUntil, stuck, unlock } = await withLocks();
  for (let count = 0; count < 20; count += 1) await poll();
  expect(tap.lines.filter((line) => !line.startsWith('stats'))).toEqual([]);

  expect((await call('getStructure', WORK)).locks).toMatchObject([{ possiblyStuck: false, pid: '3713' }, {}]);
  await pollUntil(() => expect(stuck()).toEqual(['deque work']));
  expect((await call('getStructure', WORK)).locks).toMatchObject([{ possiblyStuck: true }, {}]);
  expect(tap.lines.filter((line) => !/^(stats|me |mg \S+ u )/.test(line))).toEqual([]);
  await unlock(WORK);
  expect(stuck()).toEqual([]);
});

test('a lock that expires, or changes hands, is not stuck', async () => {
  const { node, call, pollUntil, stuck } = await withLocks();
  await ask(node, 'touch __lock__nightly-report 600');
  await store(node, 'jobs_1_LOCKED', '0');
  await call('listStructures');
  await pollUntil(() => expect(stuck()).toEqual(['deque work']));

  await store(node, 'jobs_1_LOCKED', '11');
  await pollUntil(() => expect(stuck()).toContain('queue jobs (1)'));
  await store(node, 'jobs_1_LOCKED', '12');
  await pollUntil(() => expect(stuck()).toEqual(['deque work']));
});

test('memdeck.yaml can name the only locks that are watched', async () => {
  const watch = [REPORT, { ...WORK, cluster: 'other' }];
  const { call, pollUntil, stuck } = await withLocks({ settings: { watch, watchVisited: 'false' } });
  await call('getStructure', JOBS);
  await pollUntil(() => expect(stuck()).toEqual(['semaphore nightly-report']));
});
