import { expect, test } from 'vitest';
import { formatFigure } from './format';

test.each([
  [null, 'gauge', 'count', '–'],
  [0, 'gauge', 'count', '0'],
  [12_408, 'gauge', 'count', '12,408'],
  [123_456_789, 'gauge', 'count', '123M'],
  [6.98, 'counter', 'count', '7/s'],
  [0.25, 'counter', 'count', '0.25/s'],
  [2 ** 20 - 1, 'gauge', 'bytes', '1 MiB'],
  [1023, 'gauge', 'bytes', '1,023 B'],
  [1536, 'counter', 'bytes', '1.5 KiB/s'],
  [0.25, 'gauge', 'ratio', '25%'],
  [222, 'gauge', 'microseconds', '222 µs'],
  [90_000, 'gauge', 'milliseconds', '1 min 30 s'],
  [90_000, 'gauge', 'seconds', '1 d 1 h'],
  [1e30, 'gauge', 'unixTime', '–'],
])('%s as a %s of %s is %s', (value, type, unit, text) => {
  expect(formatFigure(value, { type, unit })).toBe(text);
});
