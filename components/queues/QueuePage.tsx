'use client';

import { SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { useLiveApi } from '@/lib/hooks/useApi';
import { useUrlText } from '@/lib/hooks/useUrlText';
import { ButtonLink } from '../ui/Button';
import { EmptyState } from '../ui/EmptyState';
import { Loaded } from '../ui/Loaded';
import { Page } from '../ui/Page';
import { Tiles } from '../ui/Tiles';
import { ChoiceProvider } from './actions/ChoiceProvider';
import { Gaps } from './Gaps';
import { Outlook } from './Outlook';
import { QueueActions } from './QueueActions';
import { QueueBadges } from './QueueBadges';
import { QueueCharts } from './QueueCharts';
import { QueueInspector } from './QueueInspector';
import { QueueServers } from './QueueServers';
import { queueFigureTiles } from './queueFigures';
import { Relatives } from './Relatives';

export function QueuePage(): ReactNode {
  const [cluster] = useUrlText('cluster', 'default');
  const [name] = useUrlText('name');
  const query = useLiveApi('listQueueTotals', { cluster, name });
  const queue = query.data?.queues.find((candidate) => candidate.name === name);
  const all = useLiveApi('listQueueServers', {}).data?.servers ?? [];

  return (
    <ChoiceProvider>
      <Page
        title={name || 'Queue'}
        parent={{ href: '/queues', label: 'Queues' }}
        subtitle={`In cluster ${cluster}`}
        tags={
          queue && (
            <>
              <QueueBadges queue={queue} />
              <Outlook queue={queue} />
            </>
          )
        }
        actions={queue && <QueueActions queue={queue} all={all} />}
      >
        <Loaded query={query}>
          {() =>
            queue ? (
              <>
                <Gaps hosts={all.filter(({ id }) => queue.missing.includes(id))} />
                <Relatives queue={queue} />
                <Tiles tiles={queueFigureTiles(queue)} />
                <QueueCharts cluster={cluster} name={name} />
                <QueueServers cluster={cluster} name={name} />
                <QueueInspector queue={queue} all={all} />
              </>
            ) : (
              <EmptyState
                icon={SearchX}
                title="No server has this queue"
                action={<ButtonLink href="/queues">All queues</ButtonLink>}
              >
                It may have been deleted. It shows here again when a client next uses it.
              </EmptyState>
            )
          }
        </Loaded>
      </Page>
    </ChoiceProvider>
  );
}
