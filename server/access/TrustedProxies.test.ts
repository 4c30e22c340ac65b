import { expect, test } from 'vitest';
import { isNetwork, TrustedProxies } from './TrustedProxies';

const proxies = new TrustedProxies(['10.0.0.0/8', '::1']);

test.each([
  ['a stranger’s header is ignored', '192.0.2.1', '10.0.0.5', '192.0.2.1'],
  ['a proxy names its client', '10.0.0.1', '192.0.2.1', '192.0.2.1'],
  ['what the client wrote is ignored', '10.0.0.1', '10.0.0.9, 192.0.2.7, 192.0.2.1, 10.0.0.2', '192.0.2.1'],
  ['an IPv4 peer of an IPv6 listener', '::ffff:10.0.0.1', '192.0.2.1:51000', '192.0.2.1'],
  ['IPv6', '::1', '[2001:db8::1]:443', '2001:db8::1'],
  ['no address in the header', '10.0.0.1', '<b>unknown', '10.0.0.1'],
  ['no header', '10.0.0.1', undefined, '10.0.0.1'],
])('%s', (_, peer, header, client) => {
  expect(proxies.clientBehind(peer, header)).toBe(client);
});

test('a network must be one, and not every address', () => {
  const texts = ['10.0.0.1', 'fd00::/8', '0.0.0.0/0', '::/0', '10.0.0.0/33', 'proxy-1', ''];
  expect(texts.filter(isNetwork)).toEqual(['10.0.0.1', 'fd00::/8']);
});
