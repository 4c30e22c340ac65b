import type { IncomingHttpHeaders } from 'node:http';
import { isIPv4 } from 'node:net';
import { MemdeckError } from '@/lib/errors';

export function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || (isIPv4(host) && host.startsWith('127.'));
}

/**
 * Against DNS rebinding, for a caller who is believed because of where the request comes from. A cookie or a token
 * needs no such check, since another site has neither. Any port will do: an SSH tunnel changes it.
 */
export function checkHost(host = '', publicUrl?: string): void {
  const [, name = ''] = /^(\[.+\]|[^:]+)(?::\d+)?$/.exec(host.toLowerCase()) ?? [];
  if (isLoopback(name.replace(/^\[|\]$/g, '')) || (publicUrl && name === new URL(publicUrl).hostname)) return;
  const remedy = publicUrl
    ? `Open it at ${publicUrl}, and have the proxy pass the Host header on.`
    : 'Open it at the URL that it printed.';
  throw new MemdeckError('forbidden', `The Host header does not name this Memdeck. ${remedy}`);
}

/**
 * Keeps other web sites, open in the operator's browser, from using Memdeck. A request without `Origin` is a
 * script's, or a page load.
 */
export function checkOrigin(headers: IncomingHttpHeaders, isApi: boolean, publicUrl?: string): void {
  const origin = headers.origin?.toLowerCase();
  const host = headers.host?.toLowerCase();
  // Behind TLS, the plain twin of the public URL is a site that anybody on the network can forge.
  const isPlainTwin = publicUrl?.startsWith('https:') && origin === publicUrl.replace('https:', 'http:');
  const isOurs =
    origin === publicUrl || (!isPlainTwin && [`http://${host}`, `https://${host}`].includes(origin ?? ''));
  // A browser sends no Origin with the GET of an image or a script, but it does say where that came from.
  const isForeignFetch = isApi && ['cross-site', 'same-site'].includes(String(headers['sec-fetch-site']));
  if (isForeignFetch || (origin !== undefined && !isOurs)) {
    throw new MemdeckError(
      'forbidden',
      'Requests from another origin are refused. Behind a proxy, set access.url in memdeck.yaml.',
    );
  }
}
