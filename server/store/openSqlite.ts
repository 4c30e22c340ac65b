import Sqlite from 'libsql';
import { messageOf } from '@/lib/errors';

/** The file must be left as it is: it is damaged, or of a newer release. Trying again will not help. */
class UnusableFile extends Error {}

export function isUnusableFile(error: unknown): boolean {
  return error instanceof UnusableFile || /^SQLITE_(CORRUPT|NOTADB)/.test(sqliteCodeOf(error));
}

export function sqliteCodeOf(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}

function pragma(sqlite: Sqlite.Database, name: string): unknown {
  const [row] = sqlite.prepare(`PRAGMA ${name}`).raw().all() as unknown[][];
  return row?.[0];
}

export function inTransaction(sqlite: Sqlite.Database, work: () => void): void {
  sqlite.exec('BEGIN IMMEDIATE');
  try {
    work();
    sqlite.exec('COMMIT');
  } finally {
    // On a full disk SQLite has rolled back by itself.
    if (sqlite.inTransaction) sqlite.exec('ROLLBACK');
  }
}

function check(sqlite: Sqlite.Database): void {
  let flaw = 'its pages do not fit together';
  try {
    if (pragma(sqlite, 'quick_check(1)') === 'ok') return;
  } catch (error) {
    if (!isUnusableFile(error)) throw error;
    flaw = messageOf(error);
  }
  throw new UnusableFile(
    `it is damaged, and was left as it is (${flaw}). Restore it from a backup, or move it away, and start Memdeck again.`,
  );
}

function migrate(sqlite: Sqlite.Database, migrations: string[]): void {
  const version = Number(pragma(sqlite, 'user_version'));
  if (version > migrations.length) {
    throw new UnusableFile('a newer Memdeck wrote it. Upgrade, or choose another folder with --data.');
  }
  if (version === migrations.length) return;
  // Lets the file shrink. It can be chosen only before the first table is made.
  if (version === 0) sqlite.exec('PRAGMA auto_vacuum = INCREMENTAL');
  inTransaction(sqlite, () => {
    for (const migration of migrations.slice(version)) sqlite.exec(migration);
    sqlite.exec(`PRAGMA user_version = ${migrations.length}`);
  });
}

/** Opens or makes a file and brings it to the last schema. Nothing is written before it is known to be sound. */
export function openSqlite(file: string, migrations: string[]): Sqlite.Database {
  const sqlite = new Sqlite(file);
  try {
    sqlite.exec('PRAGMA busy_timeout = 2000');
    check(sqlite);
    migrate(sqlite, migrations);
    sqlite.exec('PRAGMA journal_mode = WAL');
    return sqlite;
  } catch (error) {
    sqlite.close();
    throw error;
  }
}
