import { z } from 'zod';
import { logFault } from '../log';
import type { Database } from './Database';

const StoredSession = z.object({
  /** Of the cookie's secret, which is never stored. */
  digest: z.string(),
  user: z.string(),
  /** Stands for the password that it was opened with. */
  credential: z.string(),
  until: z.number(),
});
export type StoredSession = z.infer<typeof StoredSession>;

/** Who is signed in. Every request asks, so reads never reach the database, which only carries them over a restart. */
export class StoredSessions {
  readonly #sessions: Map<string, StoredSession>;

  constructor(private readonly database: Database) {
    const rows = database.query(StoredSession, 'SELECT digest, user, credential, until FROM sessions');
    this.#sessions = new Map(rows.map((session) => [session.digest, session]));
  }

  find(digest: string): StoredSession | undefined {
    const session = this.#sessions.get(digest);
    return session && session.until > Date.now() ? session : undefined;
  }

  add(session: StoredSession): void {
    const { digest, user, credential, until } = session;
    this.#sessions.set(digest, session);
    for (const old of this.#sessions.keys()) if (!this.find(old)) this.#sessions.delete(old);
    try {
      this.database.run('DELETE FROM sessions WHERE until <= ?', Date.now());
      this.database.run('INSERT INTO sessions VALUES (?, ?, ?, ?)', digest, user, credential, until);
    } catch (error) {
      // A full disk must not keep out the one who comes to look at it.
      logFault(error);
    }
  }

  remove(digest: string): void {
    if (this.#sessions.delete(digest)) this.database.run('DELETE FROM sessions WHERE digest = ?', digest);
  }
}
