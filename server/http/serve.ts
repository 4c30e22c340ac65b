import { Download, type Endpoint } from '@/lib/api/Endpoint';
import { type EndpointName, endpoints, type Input } from '@/lib/api/endpoints';
import { parseInput } from '@/lib/parseInput';
import { authorize } from '../access/Actor';
import { needOf } from '../access/needOf';
import { CLIENT_ADDRESS_HEADER, currentCore } from './coreSlot';
import { downloadAnswer } from './downloadAnswer';
import { errorAnswer } from './errorAnswer';
import { readFields } from './readFields';

type RouteHandler = (request: Request, context: { params: Promise<object> }) => Promise<Response>;

const headers = { 'cache-control': 'no-store' };

/** The handler of an endpoint. Role, input and errors are dealt with here, so that no route can forget one. */
export function serve<Name extends EndpointName>(name: Name): RouteHandler {
  const endpoint: Endpoint = endpoints[name];
  return async (request, { params }) => {
    try {
      const core = currentCore();
      const actor = core.actorAt(request.headers.get(CLIENT_ADDRESS_HEADER) ?? '');
      authorize(actor, needOf(endpoint));
      const input = parseInput(endpoint.input, {
        ...(endpoint.upload ? { file: request.body ?? new Blob() } : await readFields(request)),
        ...(await params),
        ...(endpoint.abortable && { signal: request.signal }),
      }) as Input<Name>;
      const output = await core.operations[name](input, actor);
      return endpoint.output === Download
        ? downloadAnswer(output as Download, request.method, headers)
        : Response.json(output, { headers });
    } catch (error) {
      const { status, body } = errorAnswer(error);
      return Response.json(body, { status, headers });
    }
  };
}
