import type { WatchedServer } from './WatchedServer';

/** Servers are polled in this many groups. Waking up for each one alone costs more than reading its stats. */
const GROUPS = 20;

/**
 * Polls a server now and then once a slot, until the returned function is called. Each server keeps its own
 * time, so one that hangs delays no other.
 */
export function keepPolling(server: WatchedServer): () => void {
  const { clock } = server;
  // Spreads a large fleet over the slot, and keeps clear of its edges, where a late timer would skip a slot.
  const phaseMs = clock.stepMs * (0.05 + Math.floor(Math.random() * GROUPS) / GROUPS / 2);
  let timer: NodeJS.Timeout | undefined;
  let stopped = false;

  async function round(dueMs: number): Promise<void> {
    const { slot, elapsedMs } = clock;
    server.tally.lagMs = Math.max(0, elapsedMs - dueMs);
    await server.poll();
    if (stopped) return;
    const nextMs = Math.max(slot + 1, clock.slot) * clock.stepMs + phaseMs;
    timer = setTimeout(() => void round(nextMs), Math.max(0, nextMs - clock.elapsedMs));
  }

  void round(clock.elapsedMs);
  return () => {
    stopped = true;
    clearTimeout(timer);
  };
}
