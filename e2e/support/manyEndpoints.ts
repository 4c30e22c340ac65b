import { expect } from '@playwright/test';
import type { Server } from '@/lib/schemas/servers';
import { freePort } from '@/server/sandbox/listen';
import { startMemcached } from '@/server/sandbox/memcached/startMemcached';
import { steadyGets } from './history/steadyGets';
import type { Memdeck } from './Memdeck';

/** One real memcached behind many ports, with traffic so that its stats change. */
export async function manyEndpoints(count: number) {
  const ports = new Set<number>();
  while (ports.size < count) ports.add(await freePort());
  const addresses = [...ports].map((port) => `127.0.0.1:${port}`);
  const args = ['-c', '8192', '-t', '1', ...addresses.slice(1).flatMap((address) => ['-l', address])];
  const node = await startMemcached({ port: [...ports][0], args });
  const traffic = steadyGets(node, 200);
  return { addresses, stop: () => traffic.stop().then(node.stop) };
}

export async function untilUp(app: Memdeck, count: number): Promise<void> {
  const up = async () => (await app.get('/servers')).servers.filter(({ health }: Server) => health === 'up');
  await expect.poll(async () => (await up()).length).toBe(count);
}
