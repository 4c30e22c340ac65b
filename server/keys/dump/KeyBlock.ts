import type { Bytes } from '../../protocol/bytes';

/** In a numeric column: the dump does not tell. */
export const UNTOLD = 0;
/** In `expiries`. */
export const NEVER = 0xffff_ffff;

export const Mark = { untold: 0, unread: 1, read: 2, gone: 3 } as const;

/** Some thousands of keys, column by column: 17 bytes each besides the name. */
export interface KeyBlock {
  /** All names, end to end. */
  names: Bytes;
  /** The same, for loops over single bytes. */
  nameBytes: Uint8Array;
  /** Where each name starts, and then where the last one ends. */
  starts: Uint32Array;
  sizes: Uint32Array;
  /** Unix times on the server's clock. */
  expiries: Uint32Array;
  lastUses: Uint32Array;
  marks: Uint8Array;
}

export function nameAt({ names, starts }: KeyBlock, row: number): Bytes {
  return names.slice(starts[row], starts[row + 1]);
}

/** For a name that is kept: a slice would keep its whole block in memory. */
export function copyOf(name: Bytes): Bytes {
  return Buffer.from(name, 'latin1').toString('latin1');
}

/** Several times faster than comparing a slice. */
export function compareNameAt({ nameBytes, starts }: KeyBlock, row: number, other: Uint8Array): number {
  const start = starts[row] as number;
  const length = (starts[row + 1] as number) - start;
  for (let at = 0; at < length && at < other.length; at += 1) {
    const order = (nameBytes[start + at] as number) - (other[at] as number);
    if (order !== 0) return order;
  }
  return length - other.length;
}

export function removeKey({ names, starts, marks }: KeyBlock, key: Bytes): void {
  if (!names.includes(key)) return;
  for (let row = 0; row < marks.length; row += 1) {
    const start = starts[row] as number;
    if (starts[row + 1] === start + key.length && names.startsWith(key, start)) marks[row] = Mark.gone;
  }
}
