import { expect, test } from 'vitest';
import { commandsFor } from './commands';
import { complete, keysIn } from './complete';

const node = commandsFor(['store', 'internals', 'tuning']);
const known = { key: ['user:1', 'user:2', '😀', '😁'], queue: ['jobs'] };

test.each([
  ['del', 'delete '],
  ['ver', 'ver'],
  ['vers', 'version'],
  ['stats sl', 'stats slabs'],
  ['slabs r', 'slabs reassign '],
  ['get user:1 u', 'get user:1 user:'],
  ['get ', 'get '],
  ['nothing', 'nothing'],
  ['', ''],
])('%j completes to %j', (line, completed) => {
  expect(complete(line, node, known).line).toBe(completed);
});

test('a queue completes to a peek, and read-only mode offers no change', () => {
  expect(complete('get j', commandsFor(['queues']), known).line).toBe('get jobs/peek');
  expect(complete('d', commandsFor(['store'], false), known).candidates).toEqual([]);
});

test('keys are taken from earlier lines', () => {
  expect(keysIn(['get a b', 'touch c 60', 'stats items', 'gte d'], node)).toEqual(['a', 'b', 'c']);
});
