import type { IncomingMessage, ServerResponse } from 'node:http';
import { endpoints } from '@/lib/api/endpoints';
import { MemdeckError } from '@/lib/errors';
import { checkOrigin } from '../access/checkOrigin';
import { CLIENT_ADDRESS_HEADER } from './coreSlot';
import { errorAnswer } from './errorAnswer';

const ROUTES = Object.values(endpoints).map(({ method, path }) => ({
  method,
  pattern: new RegExp(`^/api/v1${path.replace(/\{\w+\}/g, '[^/]+')}/?$`),
}));

const SAFETY_HEADERS = {
  // A framed console could be made to take a click that was meant for another page.
  'x-frame-options': 'DENY',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'content-security-policy': "base-uri 'none'; object-src 'none'; frame-ancestors 'none'; form-action 'self'",
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'permissions-policy': 'camera=(), microphone=(), geolocation=()',
};

/** Next would mend a bad escape in a query into another key, and fail on one in a path. */
function checkEscapes(url: string): void {
  try {
    decodeURIComponent(url);
  } catch {
    throw new MemdeckError(
      'bad_input',
      'The URL is not percent-encoded UTF-8. Send such a key as keyBase64.',
    );
  }
}

/** Next would answer these with a page, or with nothing. */
function checkApiRequest(method: string, url: string): void {
  const [path = ''] = url.split('?');
  const methods: string[] = ROUTES.filter(({ pattern }) => pattern.test(path)).map((route) => route.method);
  if (methods.length === 0) throw new MemdeckError('not_found', `The API has no ${path}.`);
  if (!methods.includes(method === 'HEAD' ? 'GET' : method)) {
    throw new MemdeckError('wrong_method', `${path} takes ${methods.join(' or ')}.`);
  }
}

/** Sees every request before Next does. Returns false if it has refused it. */
export function gate(request: IncomingMessage, response: ServerResponse): boolean {
  const { method = 'GET', url = '/', headers, socket } = request;
  for (const [name, value] of Object.entries(SAFETY_HEADERS)) response.setHeader(name, value);
  headers[CLIENT_ADDRESS_HEADER] = socket.remoteAddress ?? '';
  try {
    const isApi = url.startsWith('/api/');
    checkOrigin(headers, isApi);
    checkEscapes(url);
    if (isApi) checkApiRequest(method, url);
    return true;
  } catch (error) {
    const { status, body } = errorAnswer(error);
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    return false;
  }
}
