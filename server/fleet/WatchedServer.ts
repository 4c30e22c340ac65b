import { type MemdeckError, toMemdeckError } from '@/lib/errors';
import { oncePer } from '@/lib/oncePer';
import { CapabilityName, type ServerSetName } from '@/lib/schemas/servers';
import type { Driver, Reading, Session } from '../drivers/Driver';
import type { PollClock } from '../history/PollClock';
import { RecentHistory } from '../history/RecentHistory';
import { seriesOf } from '../history/series';
import { PollTally } from '../metrics/PollTally';
import { Link } from './Link';
import { PackedMap } from './PackedMap';
import { NO_RATES, type Rates, ratesBetween } from './rates';
import type { ServerSpec } from './ServerSpec';
import type { Snapshot } from './Snapshot';

interface Baseline {
  driver: Driver;
  reading: Reading;
  elapsedMs: number;
  rates: Rates;
}

const capabilitiesOf = oncePer((session: Session) => CapabilityName.options.filter((name) => session[name]));

/** One member of the fleet, and what its polls have found. */
export class WatchedServer {
  readonly link: Link;
  readonly history = new RecentHistory();
  readonly tally = new PollTally();
  /** The last good poll. It stays when the server goes down. */
  snapshot: Snapshot | null = null;
  /** Why the last poll failed, if it did. */
  error: MemdeckError | null = null;
  polledAt: number | null = null;
  /** The ZooKeeper server sets that it is in, if it has ever been seen in one. */
  serverSets?: ServerSetName[];
  #baseline: Baseline | null = null;
  #polls: Promise<void> = Promise.resolve();

  constructor(
    readonly spec: ServerSpec,
    readonly clock: PollClock,
    private readonly afterPoll: () => void,
  ) {
    this.link = new Link(spec);
  }

  /** Null until the server has been recognised, unless its kind was named. */
  get driver(): Driver | null {
    return this.snapshot?.driver ?? this.spec.driver ?? null;
  }

  /** Starts after any poll that is under way, so an older reading never replaces a newer one. Never rejects. */
  poll(): Promise<void> {
    this.#polls = this.#polls.then(() => this.#pollOnce());
    return this.#polls;
  }

  async #pollOnce(): Promise<void> {
    const { slot, elapsedMs } = this.clock;
    try {
      this.snapshot = await this.link.look(async ({ driver, version, session }) => {
        const polled = await session.poll();
        const reading = Object.assign({}, polled, {
          stats: PackedMap.of(polled.stats, this.snapshot?.stats),
        });
        // The spread comes last: in Node 20, fields after a leading one give every object a shape of its own.
        return {
          seenAt: Date.now(),
          slot,
          driver,
          version,
          capabilities: capabilitiesOf(session),
          rates: this.#ratesOf(driver, reading),
          ...reading,
        };
      });
      this.history.record(slot, seriesOf(this.snapshot));
      this.error = null;
    } catch (error) {
      this.error = toMemdeckError(error);
      this.#baseline = null;
    }
    this.polledAt = Date.now();
    this.tally.count(slot, this.clock.elapsedMs - elapsedMs, this.error !== null);
    this.afterPoll();
  }

  #ratesOf(driver: Driver, reading: Reading): Rates {
    const { elapsedMs, stepMs } = this.clock;
    const before = this.#baseline?.driver === driver ? this.#baseline : null;
    // The extra poll after an action comes too soon for a steady rate.
    if (before && elapsedMs - before.elapsedMs < stepMs / 2) return before.rates;

    const rates = before
      ? ratesBetween(before.reading, reading, (elapsedMs - before.elapsedMs) / 1000, driver.metrics)
      : NO_RATES;
    this.#baseline = { driver, reading, elapsedMs, rates };
    return rates;
  }
}
