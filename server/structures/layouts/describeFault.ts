import type { StoredItem } from '../../drivers/capabilities/keys';
import { type Bytes, quote } from '../../protocol/bytes';

/** For a pointer or a counter that could not be read. */
export function describeFault(key: Bytes, items: Map<Bytes, StoredItem>): string {
  return `The key ${quote(key)} ${items.has(key) ? 'holds something that the module does not write' : 'is missing'}.`;
}
