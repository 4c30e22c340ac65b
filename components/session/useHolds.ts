import { useSession } from '@/lib/hooks/useSession';
import type { Role } from '@/lib/schemas/roles';
import { holds } from '@/lib/shortfall';

/** For a list whose entries are in several clusters: whether the caller has a role in one. */
export function useHolds(): (role: Role, cluster: string) => boolean {
  const caller = useSession()?.caller;
  return (role, cluster) => Boolean(caller && holds(caller, role, [cluster]));
}
