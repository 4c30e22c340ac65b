import type { Endpoint } from '@/lib/api/Endpoint';
import type { Need } from './Actor';

/** Anything but a GET counts as a change unless it says otherwise, so a new route is closed under --read-only. */
export function needOf({ role, method, changes }: Endpoint): Need {
  return { role, changes: changes ?? method !== 'GET' };
}
