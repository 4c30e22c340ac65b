import type { UseQueryResult } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { isMemdeckError } from '@/lib/errors';
import { Ago } from './Ago';
import { ErrorBoundary } from './ErrorBoundary';
import { Notice } from './Notice';
import { NotOpen } from './NotOpen';
import { Skeleton } from './Skeleton';

interface LoadedProps<Data> {
  query: UseQueryResult<Data>;
  children(data: Data): ReactNode;
}

/** A data region: a skeleton, then the data or the error. When a refresh fails the data stays, with its age. */
export function Loaded<Data>({ query, children }: LoadedProps<Data>): ReactNode {
  const { data, dataUpdatedAt } = query;
  const error = useLastError(query);
  if (data === undefined && isMemdeckError(error, 'forbidden')) return <NotOpen>{error.message}</NotOpen>;
  return (
    <>
      {/* The end of a session has a dialog of its own. */}
      {error && !isMemdeckError(error, 'unauthenticated') && (
        <Notice tone="bad">
          {error.message}
          {data !== undefined && (
            <>
              {' '}
              What you see is from <Ago at={dataUpdatedAt} />.
            </>
          )}
        </Notice>
      )}
      {data === undefined ? !error && <Skeleton /> : <ErrorBoundary>{children(data)}</ErrorBoundary>}
    </>
  );
}

/** A query without data forgets its error during each new try, which would make the message blink. */
function useLastError({ error, isPending, errorUpdateCount }: UseQueryResult): Error | null {
  const [last, setLast] = useState(error);
  if (error && error !== last) setLast(error);
  return error ?? (isPending && errorUpdateCount > 0 ? last : null);
}
