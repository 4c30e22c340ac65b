import type { AccessSettings } from './AccessSection';

/** A misspelt cluster would leave somebody with more rights in the real one than they were meant to have. */
export function strayGrants({ users, tokens }: AccessSettings, clusters: string[]): string[] {
  return [...users, ...tokens].flatMap(({ name, clusters: roles }) =>
    Object.keys(roles)
      .filter((cluster) => !clusters.includes(cluster))
      .map((cluster) => `memdeck.yaml gives ${name} a role in the cluster ${cluster}, which has no server.`),
  );
}
