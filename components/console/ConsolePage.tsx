'use client';

import type { ReactNode } from 'react';
import { useLiveApi } from '@/lib/hooks/useApi';
import { ActionDialog } from '../actions/ActionDialog';
import { KeysFrame } from '../keys/KeysFrame';
import { Page } from '../ui/Page';
import { Terminal } from './Terminal';
import { useConsole } from './useConsole';

export function ConsolePage(): ReactNode {
  const state = useConsole();
  const known = useLiveApi('listServers', {}).data?.servers.filter(({ seenAt }) => seenAt !== null) ?? [];
  // The frame offers only cache nodes, and shows nothing in a fleet that has none.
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
