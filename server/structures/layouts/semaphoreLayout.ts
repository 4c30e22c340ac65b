import { type Bytes, textOf } from '../../protocol/bytes';
import type { Layout } from './Layout';

/** Cache::Memcached::Semaphore. `key` is `__lock__<name>`, after the client's namespace if it has one. */
export function semaphoreLayout(key: Bytes): Layout | null {
  const [, namespace, name] = /^(.*?)__lock__(.+)$/.exec(key) ?? [];
  if (name === undefined) return null;
  const naming = { name: textOf(name), ...(namespace && { namespace: textOf(namespace) }) };
  return {
    type: 'semaphore',
    key,
    naming,
    lockKeys: [key],
    isElement: () => false,
    async read(fetch) {
      const value = (await fetch([key])).get(key)?.value;
      // In the middle of a key, `__lock__` is too weak a sign without the MD5 that the module stores.
      if (value === undefined || (namespace && !/^[\da-f]{32}$/.test(value))) return null;
      return { naming, depth: null, runs: [], problems: [] };
    },
  };
}
