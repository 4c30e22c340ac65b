import { MemdeckError, messageOf, toMemdeckError } from '@/lib/errors';
import { plural } from '@/lib/format';
import { KEY_ACTION_INPUTS, type KeyActionInput } from '@/lib/schemas/keyActions';
import type { Action, Task } from '../../actions/Action';
import type { Write } from '../../drivers/capabilities/keys';
import type { WatchedServer } from '../../fleet/WatchedServer';
import type { Bytes } from '../../protocol/bytes';
import type { ClientCluster } from '../../routing/clientClusters';
import type { KeySnapshots } from '../snapshots/KeySnapshots';
import { BadLines } from '../transfer/BadLines';
import { type ParsedLine, parseLines } from '../transfer/itemLines';
import type { Uploads } from '../transfer/Uploads';
import { changeStore, lookInStore } from '../withStore';
import { FAILURES } from './defineEdit';

type Input = KeyActionInput<'key.import'>;
type Belongs = (key: Bytes) => boolean;

function placedOn({ spec }: WatchedServer, clients: ClientCluster[]): Belongs {
  const client = clients.find(({ cluster }) => cluster === spec.cluster);
  if (!client) {
    throw new MemdeckError(
      'unsupported',
      `memdeck.yaml names no client library for the cluster ${spec.cluster}.`,
    );
  }
  const address = client.holders.find(({ server }) => server === spec.id)?.address;
  // A client places a key as the application names it, and stores it with its prefix.
  const prefix = client.router.explain({ command: 'set', key: 'k' }).storedKey?.slice(0, -1) ?? '';
  return (stored) => {
    const key = stored.startsWith(prefix) ? stored.slice(prefix.length) : stored;
    const { backends, notes } = client.router.place({ command: 'set', key });
    if (backends.length === 0) throw new MemdeckError('unsupported', notes.join(' '));
    return backends[0] === address;
  };
}

/** One import on one server, and what has become of each line. */
class Import {
  seen = 0;
  readonly bad = new BadLines();
  #stored = 0;
  #kept = 0;
  #expired = 0;

  constructor(
    private readonly task: Task<Input>,
    private readonly belongs: Belongs,
    private readonly check: (write: Write) => void,
  ) {}

  get summary(): string {
    return [
      `The server stored ${plural(this.#stored, 'item')}.`,
      this.#kept > 0 && `It kept ${plural(this.#kept, 'key')} that it had already.`,
      this.#expired > 0 && `${plural(this.#expired, 'item')} had expired.`,
      this.bad.count > 0 && `Left out: ${plural(this.bad.count, 'bad line')}.`,
      ...this.bad.problems,
    ]
      .filter(Boolean)
      .join(' ');
  }

  async take(lines: ParsedLine[]): Promise<void> {
    const sent = lines.flatMap((line) => {
      const write = this.#writeOf(line);
      return write ? { write, number: line.number } : [];
    });
    if (sent.length === 0) return;
    await changeStore(this.task.server, async (store) => {
      const outcomes = await store.write(sent.map(({ write }) => write));
      for (const [at, { write, number }] of sent.entries()) {
        if (outcomes[at] === 'done') this.#stored += 1;
        else if (write.mode === 'add') this.#kept += 1;
        else this.bad.add(number, FAILURES[outcomes[at] ?? 'declined']);
      }
    });
  }

  #writeOf(line: ParsedLine): Write | undefined {
    try {
      if ('problem' in line) throw new MemdeckError('bad_input', line.problem);
      this.seen += 1;
      const { expiresAt = null, ...item } = line.item;
      if (!this.belongs(item.key)) return;
      const ttl = expiresAt === null ? null : Math.ceil((expiresAt - Date.now()) / 1000);
      const write: Write = { ...item, ttl, mode: this.task.input.overwrite ? 'set' : 'add' };
      this.check(write);
      if (ttl === null || ttl > 0) return write;
      this.#expired += 1;
    } catch (error) {
      this.bad.add(line.number, messageOf(error));
    }
  }
}

export function keyImport(
  snapshots: KeySnapshots,
  uploads: Uploads,
  clients: ClientCluster[],
): Action<Input, Import> {
  return {
    input: KEY_ACTION_INPUTS['key.import'],
    role: 'operator',
    cancellable: true,

    async preview(task) {
      const { server, input } = task;
      const { items, undated, bad } = uploads.get(input.upload);
      if (items === 0)
        throw new MemdeckError('bad_input', ['The file holds no item.', ...bad.problems].join(' '));
      const belongs = input.byClient ? placedOn(server, clients) : () => true;
      return {
        plan: new Import(task, belongs, await lookInStore(server, (store) => store.checker())),
        summary: `Store ${input.byClient ? 'its share of ' : ''}${plural(items, 'item')}.`,
        warnings: [
          ...(input.overwrite ? ['A key that is there already loses its value.'] : []),
          ...(undated > 0
            ? [`The file gives no expiry for ${plural(undated, 'item')}, which will have none.`]
            : []),
          ...bad.problems,
        ],
      };
    },

    async perform({ server, input, signal, report }, run) {
      const upload = uploads.get(input.upload);
      try {
        for await (const lines of parseLines(uploads.read(upload))) {
          signal.throwIfAborted();
          await run.take(lines);
          report({ text: `Read ${plural(run.seen, 'item')}`, done: run.seen, total: upload.items });
        }
      } catch (error) {
        const { code, message } = toMemdeckError(error);
        throw new MemdeckError(code, `${message} ${run.summary}`);
      } finally {
        snapshots.outdate(server);
      }
      if (run.bad.count > 0) throw new MemdeckError('bad_input', run.summary);
      return run.summary;
    },
  };
}
