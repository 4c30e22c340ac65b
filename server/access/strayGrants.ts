import type { AccessSettings } from './AccessSection';
import { backendsClusterOf } from './withBackendRoles';

/** A misspelt cluster would leave somebody with more rights in the real one than they were meant to have. */
export function strayGrants({ users, tokens }: AccessSettings, clusters: string[]): string[] {
  // A proxy's backends are found only after the start.
  const known = new Set([...clusters, ...clusters.map(backendsClusterOf)]);
  return [...users, ...tokens].flatMap(({ name, clusters: roles }) =>
    Object.keys(roles)
      .filter((cluster) => !known.has(cluster))
      .map((cluster) => `memdeck.yaml gives ${name} a role in the cluster ${cluster}, which has no server.`),
  );
}
