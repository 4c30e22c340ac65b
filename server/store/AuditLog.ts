import { z } from 'zod';
import type { Outcome } from '@/lib/schemas/activity';
import { logFault } from '../log';
import type { Database } from './Database';

export interface Attempt {
  actor: { name: string; from: string };
  action: string;
  input: object;
  server?: { id: string; name: string };
}

/** Records who tried what, and how it ended. `searchAudit` reads it. */
export class AuditLog {
  constructor(private readonly database: Database) {}

  /** Returns the record's id. */
  add({ actor, action, input, server }: Attempt, outcome: Outcome, detail: string): number {
    return this.database.run(
      `INSERT INTO audit (at, actor, origin, action, input, server_id, server_name, outcome, detail)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`,
      Date.now(),
      actor.name,
      actor.from,
      action,
      JSON.stringify(input),
      server?.id ?? '',
      server?.name ?? '',
      outcome,
      detail,
    );
  }

  /** For what changes no server, and so must go on with a full disk. */
  tryToAdd(attempt: Attempt, outcome: Outcome, detail: string): void {
    try {
      this.add(attempt, outcome, detail);
    } catch (error) {
      logFault(error);
    }
  }

  /** Ends a `running` record, adding to its detail. */
  finish(id: number, outcome: Outcome, detail: string): void {
    this.database.run(
      "UPDATE audit SET outcome = ?, detail = detail || ' ' || ? WHERE id = ?",
      outcome,
      detail,
      id,
    );
  }

  /** At start: a record that is still `running` is of a Memdeck that died in the middle of a change. */
  finishInterrupted(): void {
    const running = "SELECT id FROM audit WHERE outcome = 'running'";
    for (const { id } of this.database.query(z.object({ id: z.number() }), running)) {
      this.finish(id, 'unknown', 'Memdeck stopped before it saw the result.');
    }
  }
}
