import { Readable } from 'node:stream';
import { authorize } from '../access/Actor';
import { CLIENT_ADDRESS_HEADER, currentCore } from './coreSlot';
import { errorAnswer } from './errorAnswer';

const headers = { 'content-type': 'text/plain; version=0.0.4; charset=utf-8', 'cache-control': 'no-store' };

export function serveMetrics(request: Request): Response {
  try {
    const core = currentCore();
    authorize(core.actorAt(request.headers.get(CLIENT_ADDRESS_HEADER) ?? ''), {
      role: 'viewer',
      changes: false,
    });
    const text = Readable.from(core.scrape(), { objectMode: false });
    return new Response(Readable.toWeb(text) as ReadableStream, { headers });
  } catch (error) {
    const { status, body } = errorAnswer(error);
    return Response.json(body, { status });
  }
}
