import type { StoredValue } from '@/lib/schemas/values';
import type { StoredItem } from '../drivers/capabilities/keys';
import { describeValue } from '../values/describeValue';

/** How Cache::Memcached::Queue stores a hash or an array: as text, with flags 0. */
const SERIALIZED = '^Storable|||hex|Compress::Zlib^';
/** What Perl's clients give a Storable value. */
const STORABLE_FLAGS = 1;

/** As `describeValue`, and with the text form of a queue's hashes and arrays unwrapped. */
export function describeElement({ value = '', flags }: Pick<StoredItem, 'value' | 'flags'>): StoredValue {
  const stored = describeValue(Buffer.from(value, 'latin1'), { flags });
  if (!value.startsWith(SERIALIZED)) return stored;
  const packed = Buffer.from(value.slice(SERIALIZED.length), 'hex');
  const { decoded, problem } = describeValue(packed, { flags: STORABLE_FLAGS });
  if (decoded.format === 'storable') return { ...stored, decoded, readings: [stored.decoded] };
  return { ...stored, problem: problem ?? 'This says that it is Perl Storable, but it is not.' };
}
