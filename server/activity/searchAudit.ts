import { z } from 'zod';
import { type ActivityFilter, AuditRecord } from '@/lib/schemas/activity';
import type { Database } from '../store/Database';

/** The servers whose records are shown whole. An input and a detail can name a key or quote a config. */
export type Insight = string[] | 'all';

const Row = AuditRecord.extend({
  input: z
    .string()
    .transform((json) => JSON.parse(json))
    .pipe(AuditRecord.shape.input),
  withheld: z.number().transform((flag) => flag === 1 || undefined),
});

// The search runs over what is shown, so that it tells nothing about the rest.
const SQL = `
  SELECT * FROM (
    SELECT id, at, actor, origin AS "from", action, server_id AS server, server_name AS serverName, outcome, withheld,
           iif(withheld, '{}', input) AS input, iif(withheld, '', detail) AS detail
    FROM (SELECT *, ?1 IS NOT NULL AND server_id NOT IN (SELECT value FROM json_each(?1)) AS withheld FROM audit)
  )
  WHERE id < ?2 AND at >= ?3 AND at < ?4
    AND (?5 IS NULL OR actor = ?5 COLLATE NOCASE)
    AND (?6 IS NULL OR action = ?6 OR instr(action, ?6 || '.') = 1)
    AND (?7 IS NULL OR server = ?7)
    AND (?8 IS NULL OR outcome = ?8)
    AND (?9 IS NULL OR instr(lower(input), lower(?10))
         OR instr(lower(actor || ' ' || "from" || ' ' || action || ' ' || serverName || ' ' || detail), lower(?9)))
  ORDER BY id DESC LIMIT ?11`;

/** Newest first. */
export function searchAudit(
  database: Database,
  { search, ...filter }: ActivityFilter,
  insight: Insight,
  { before = Number.MAX_SAFE_INTEGER, limit }: { before?: number; limit: number },
): AuditRecord[] {
  return database.query(
    Row,
    SQL,
    insight === 'all' ? null : JSON.stringify(insight),
    before,
    filter.since ?? 0,
    filter.until ?? Number.MAX_SAFE_INTEGER,
    filter.actor ?? null,
    filter.action ?? null,
    filter.server ?? null,
    filter.outcome ?? null,
    search ?? null,
    JSON.stringify(search ?? '').slice(1, -1),
    limit,
  );
}
