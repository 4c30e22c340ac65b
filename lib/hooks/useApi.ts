import {
  keepPreviousData,
  type UseMutationResult,
  type UseQueryResult,
  useMutation,
  useQuery,
  useQueryClient,
} from '@tanstack/react-query';
import { callApi } from '../api/callApi';
import { type EndpointName, endpoints, type Output, type Sent } from '../api/endpoints';
import { isMemdeckError, MemdeckError } from '../errors';
import { useRefusal } from './useSession';

interface ApiOptions {
  enabled?: boolean;
  /** Keeps the last answer on screen while one for another input loads, as when a filter changes. */
  keepPrevious?: boolean;
  refetchMs?: number;
  /** The answer does not change while Memdeck runs. */
  constant?: boolean;
}

/** An endpoint's name and input are the query key, so there is no second list of keys to keep. */
export function queryKeyOf<Name extends EndpointName>(name: Name, input: Sent<Name>): unknown[] {
  return [name, input];
}

/** Reads an endpoint. */
export function useApi<Name extends EndpointName>(
  name: Name,
  input: Sent<Name>,
  { enabled, keepPrevious, refetchMs, constant }: ApiOptions = {},
): UseQueryResult<Output<Name>> {
  const refusal = useRefusal(endpoints[name].role, 'somewhere');
  return useQuery({
    queryKey: queryKeyOf(name, input),
    queryFn({ signal }) {
      if (refusal) throw new MemdeckError('forbidden', refusal);
      return callApi(name, input, signal);
    },
    enabled,
    placeholderData: keepPrevious ? keepPreviousData : undefined,
    refetchInterval({ state }) {
      if (isMemdeckError(state.error, 'forbidden', 'unauthenticated')) return false;
      return constant && state.status === 'error' ? 2000 : (refetchMs ?? false);
    },
    staleTime: constant ? 60_000 : 0,
  });
}

/** Reads an endpoint again as often as the servers are polled, but between once a second and every 5 s. */
export function useLiveApi<Name extends EndpointName>(
  name: Name,
  input: Sent<Name>,
  options?: ApiOptions,
): UseQueryResult<Output<Name>> {
  const pollMs = useApi('getInstance', {}, { constant: true }).data?.pollMs ?? 2000;
  return useApi(name, input, { refetchMs: Math.min(Math.max(pollMs, 1000), 5000), ...options });
}

/** Calls an endpoint that changes something, and then has everything on screen read again. */
export function useApiMutation<Name extends EndpointName>(
  name: Name,
): UseMutationResult<Output<Name>, Error, Sent<Name>> {
  const client = useQueryClient();
  return useMutation({
    mutationFn: (input: Sent<Name>) => callApi(name, input),
    onSettled: () => void client.invalidateQueries(),
  });
}
