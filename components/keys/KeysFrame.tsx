import { KeyRound } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import { useLiveApi } from '@/lib/hooks/useApi';
import { useRefusal } from '@/lib/hooks/useSession';
import { AddServerButton } from '../fleet/AddServerButton';
import { EmptyState } from '../ui/EmptyState';
import { Select } from '../ui/fields';
import { Loaded } from '../ui/Loaded';
import { NotOpen } from '../ui/NotOpen';
import { Page } from '../ui/Page';
import { Tabs } from '../ui/Tabs';
import { ImportButton } from './ImportButton';
import { analysisPage, browsePage, consolePage, lookupPage, structuresPage } from './links';
import { NewKeyButton } from './NewKeyButton';
import { type Scope, useScope } from './useScope';

const TABS = [
  {
    label: 'Browse',
    page: browsePage,
    subtitle: 'What a node or a cluster holds.',
  },
  { label: 'Analysis', page: analysisPage, subtitle: 'What takes the memory, and for how long.' },
  { label: 'Look up', page: lookupPage, subtitle: 'Which nodes have these keys. It needs no dump.' },
  { label: 'Structures', page: structuresPage, subtitle: 'Queues, deques and locks that are kept in keys.' },
  {
    label: 'Console',
    page: consolePage,
    subtitle: 'Commands, with the same guards and record as the buttons.',
  },
] as const;

interface KeysFrameProps {
  tab: (typeof TABS)[number]['label'];
  children(scope: Scope): ReactNode;
}

/** What the pages about many keys share: the tabs, and the choice of node or cluster. */
export function KeysFrame({ tab, children }: KeysFrameProps): ReactNode {
  const query = useLiveApi('listServers', {});
  const { scope, value, options, choose } = useScope(query.data?.servers ?? []);
  const hasNodes = options.some((option) => option.value !== '');
  const refusal = useRefusal('operator', scope?.servers.map(({ cluster }) => cluster) ?? 'somewhere');
  return (
    <Page
      title="Keys"
      subtitle={TABS.find(({ label }) => label === tab)?.subtitle}
      actions={
        <>
          {hasNodes && <Select label="Node or cluster" value={value} options={options} onChange={choose} />}
          {scope && !refusal && <ImportButton scope={scope} />}
          {scope && !refusal && <NewKeyButton scope={scope} />}
        </>
      }
    >
      <Tabs
        label="Keys"
        current={tab}
        tabs={TABS.map(({ label, page }) => ({ label, href: page(scope?.fields ?? {}) }))}
      />
      <Loaded query={query}>
        {() =>
          refusal ? (
            <NotOpen>{refusal}</NotOpen>
          ) : scope ? (
            <Fragment key={value}>{children(scope)}</Fragment>
          ) : hasNodes ? (
            <EmptyState icon={KeyRound} title="No such cache node">
              This link names a node or a cluster that holds no keys, or has not answered yet. Choose another
              above.
            </EmptyState>
          ) : (
            <EmptyState icon={KeyRound} title="No cache nodes" action={<AddServerButton />}>
              Keys show here once a memcached or yrmcds node has answered.
            </EmptyState>
          )
        }
      </Loaded>
    </Page>
  );
}
