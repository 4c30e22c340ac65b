import { useApi } from '@/lib/hooks/useApi';
import { useMayChange } from '@/lib/hooks/useInstance';
import { useSession } from '@/lib/hooks/useSession';
import type { Intent } from './Intent';

/** Whether to offer an action: it is hidden in read-only mode, and from those whose role would be refused. */
export function useMayTake({ action, servers }: Pick<Intent, 'action' | 'servers'>): boolean {
  const session = useSession();
  const differsByCluster = Object.keys(session?.caller?.clusters ?? {}).length > 0;
  const fleet = useApi('listServers', {}, { enabled: differsByCluster, constant: true }).data?.servers;
  const clusters = (differsByCluster && fleet ? fleet : [])
    .filter(({ id }) => servers.includes(id))
    .map(({ cluster }) => cluster);
  return useMayChange(session?.actions[action] ?? 'admin', clusters.length > 0 ? clusters : 'everywhere');
}
