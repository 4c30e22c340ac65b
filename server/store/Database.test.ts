import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Database } from './Database';
import { MIGRATIONS } from './migrations';

function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'memdeck-store-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

test('a database of a newer release is refused', () => {
  const folder = newFolder();
  const database = new Database(folder);
  database.run(`PRAGMA user_version = ${MIGRATIONS.length + 1}`);
  database.close();
  expect(() => new Database(folder)).toThrow('a newer Memdeck wrote it');
});

test('a damaged database is refused and left as it is', () => {
  const [sound, folder] = [newFolder(), newFolder()];
  const file = join(folder, 'memdeck.db');
  const database = new Database(sound);
  database.run('VACUUM INTO ?', file);
  database.close();
  const damaged = readFileSync(file).fill(7, 8192);
  writeFileSync(file, damaged);
  expect(() => new Database(folder)).toThrow('it is damaged, and was left as it is');
  expect(readFileSync(file).equals(damaged)).toBe(true);
});

test('a folder is for one Memdeck at a time', () => {
  const folder = newFolder();
  const first = new Database(folder);
  expect(() => new Database(folder)).toThrow('another Memdeck is using this folder');
  first.close();
  new Database(folder).close();
});
