'use client';

import type { ReactNode } from 'react';
import { useLiveApi } from '@/lib/hooks/useApi';
import { useSession } from '@/lib/hooks/useSession';
import { holds } from '@/lib/shortfall';
import { ActionDialog } from '../actions/ActionDialog';
import { KeysFrame } from '../keys/KeysFrame';
import { Page } from '../ui/Page';
import { Terminal } from './Terminal';
import { useConsole } from './useConsole';

export function ConsolePage(): ReactNode {
  const state = useConsole();
  const caller = useSession()?.caller;
  const fleet = useLiveApi('listServers', {}).data?.servers ?? [];
  const known = fleet.filter(
    ({ seenAt, cluster }) => seenAt !== null && caller && holds(caller, 'operator', [cluster]),
  );
  // The frame offers only cache nodes, and shows nothing to a caller who has none.
  const others = known.filter(({ capabilities }) => !capabilities.includes('store'));
  return (
    <>
      {others.length > 0 && others.length === known.length ? (
        <Page title="Console">
          <Terminal servers={others} state={state} />
        </Page>
      ) : (
        <KeysFrame tab="Console">
          {(scope) => <Terminal servers={[...scope.servers, ...others]} state={state} />}
        </KeysFrame>
      )}
      {state.intent && <ActionDialog intent={state.intent} onClose={state.dismiss} />}
    </>
  );
}
