import { isMemdeckError, MemdeckError } from '@/lib/errors';
import type { CapabilityName } from '@/lib/schemas/servers';
import type { Capabilities } from '../drivers/capabilities/Capabilities';
import type { SessionContext } from '../drivers/Driver';
import { type Identified, identify } from '../drivers/identify';
import { Pool } from '../protocol/Pool';
import type { ServerSpec } from './ServerSpec';

const LACKS: Record<CapabilityName, string> = {
  queues: 'has no queues',
  status: 'has no status to change',
  cache: 'has no cache that Memdeck can flush',
  items: 'cannot show an item without counting that as a use of it',
  scan: 'cannot list its keys',
  store: 'holds no items that Memdeck can read or edit',
  internals: 'reports no slabs, connections or settings',
  tuning: 'has no settings that can be changed while it runs',
  watch: 'cannot show its live traffic',
  extstore: 'keeps no values on disk',
  routes: 'routes no keys',
};

export function capabilityOf<Name extends CapabilityName>(
  server: Identified,
  name: Name,
): Capabilities[Name] {
  const capabilities: Partial<Capabilities> = server.session;
  const capability = capabilities[name];
  if (capability) return capability;
  const what = [server.driver.label, server.version].filter(Boolean).join(' ');
  throw new MemdeckError('unsupported', `This server (${what}) ${LACKS[name]}.`);
}

/** The way to one server, which keeps looking apart from changing. */
export class Link {
  readonly #pool: Pool<Identified>;

  constructor({ address, security, driver, dialect }: ServerSpec) {
    const context: SessionContext = {
      dialect,
      destination: { address, security },
      binary: security?.binary ?? false,
      dial: (work) => this.#pool.dial(work),
    };
    this.#pool = new Pool(address, (connection) => identify(connection, context, driver), { security });
  }

  /** For work that changes nothing. It gets a second try if a kept connection turns out to be dead. */
  async look<Result>(work: (server: Identified) => Promise<Result>): Promise<Result> {
    let connected = false;
    try {
      return await this.#pool.use((server) => {
        connected = true;
        return work(server);
      });
    } catch (error) {
      if (connected && isMemdeckError(error, 'closed')) return this.#pool.use(work);
      throw error;
    }
  }

  /** For the action pipeline alone. Never retried: a change whose reply was lost may have been made. */
  change(work: (server: Identified) => Promise<void>): Promise<void> {
    return this.#pool.use((server) =>
      work(server).catch((error: unknown) => {
        if (!isMemdeckError(error, 'closed', 'timeout', 'bad_reply')) throw error;
        throw new MemdeckError(
          'outcome_unknown',
          `Outcome unknown: the change was sent and may have been made. ${error.message}`,
        );
      }),
    );
  }

  close(): void {
    this.#pool.close();
  }
}
