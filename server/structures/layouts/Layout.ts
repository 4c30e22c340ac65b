import type { Structure, StructureType } from '@/lib/schemas/structures';
import type { StoredItem } from '../../drivers/capabilities/keys';
import type { Bytes } from '../../protocol/bytes';

/** Gives those of `keys` that are there, with their values. */
export type Fetch = (keys: Bytes[]) => Promise<Map<Bytes, StoredItem>>;

/** Elements under consecutive keys: `prefix` followed by `first`, `first + 1` and so on. */
export interface Run {
  prefix: Bytes;
  first: number;
  count: number;
  priority?: number;
}

export type Naming = Pick<Structure, 'name' | 'queueId' | 'namespace'>;

/** What a structure's pointers and counters say. */
export interface Shape extends Pick<Structure, 'depth' | 'problems'> {
  naming: Naming;
  /** Front to back. */
  runs: Run[];
  /** A pointer is lost, so there may be elements in no run. */
  isPartial?: boolean;
}

/** Where one structure keeps what. It knows no server. */
export interface Layout {
  type: StructureType;
  /** The key by which it is found. */
  key: Bytes;
  /** Stands in for `key` when that is lost. */
  spareKey?: Bytes;
  /** As far as the key alone tells. */
  naming: Naming;
  /** Every key that can be a lock of it, in the order in which to release them. */
  lockKeys: Bytes[];
  /** What a lock holds while it is free. Without one, a free lock has no key. */
  freeValue?: Bytes;
  isElement(key: Bytes): boolean;
  /** Null if the keys only look like those of a structure. */
  read(fetch: Fetch): Promise<Shape | null>;
}

/** Up to 15 digits, which a double holds exactly. `decr` pads a number that got shorter with spaces. */
export function numberIn(text: Bytes | undefined): number | null {
  return text !== undefined && /^\d{1,15} *$/.test(text) ? Number(text) : null;
}

/** A lock that Perl reads as false is free. */
export function isHeld({ freeValue }: Layout, { value = '' }: StoredItem): boolean {
  return freeValue === undefined || ![freeValue, ''].includes(value.trim());
}
