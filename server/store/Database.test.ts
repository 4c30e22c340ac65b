import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { testFolder } from '@/e2e/support/childProcesses';
import { Database } from './Database';
import { MIGRATIONS } from './migrations';

test('a database of a newer release is refused', () => {
  const folder = testFolder();
  const database = new Database(folder);
  database.run(`PRAGMA user_version = ${MIGRATIONS.length + 1}`);
  database.close();
  expect(() => new Database(folder)).toThrow('a newer Memdeck wrote it');
});

test('a damaged database is refused and left as it is', () => {
  const [sound, folder] = [testFolder(), testFolder()];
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
  const folder = testFolder();
  const first = new Database(folder);
  expect(() => new Database(folder)).toThrow('another Memdeck is using this folder');
  first.close();
  new Database(folder).close();
});
