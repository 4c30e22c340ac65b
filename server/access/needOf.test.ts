import { expect, test } from 'vitest';
import type { Endpoint } from '@/lib/api/Endpoint';
import { endpoints } from '@/lib/api/endpoints';
import type { MemdeckError } from '@/lib/errors';
import { type Actor, authorize, localActor } from './Actor';
import { needOf } from './needOf';

const all: Endpoint[] = Object.values(endpoints);
const admin = localActor('127.0.0.1', false);

function refusal(actor: Actor, endpoint: Endpoint) {
  try {
    authorize(actor, needOf(endpoint));
    return undefined;
  } catch (error) {
    return (error as MemdeckError).code;
  }
}

test('read-only mode lets every GET through, and only the other routes named here', () => {
  const open = all.filter((endpoint) => refusal({ ...admin, readOnly: true }, endpoint) !== 'read_only');
  expect(open).toEqual(expect.arrayContaining(all.filter(({ method }) => method === 'GET')));
  expect(
    open
      .filter(({ method }) => method !== 'GET')
      .map(({ path }) => path)
      .sort(),
  ).toEqual([endpoints.runAction.path, '/keys/lookup', '/keys/snapshot', '/routing/evaluate']);
});

test.each(['/servers/{id}/key', '/keys', '/keys/export', '/queues/peek', '/servers/{id}/config/text'])(
  'a viewer is refused %s, and an operator reads it in read-only mode',
  (path) => {
    const [endpoint] = all.filter((one) => one.path === path) as [Endpoint];
    expect(refusal({ ...admin, role: 'viewer' }, endpoint)).toBe('forbidden');
    expect(refusal({ ...admin, role: 'operator', readOnly: true }, endpoint)).toBeUndefined();
  },
);
