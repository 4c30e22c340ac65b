import type { ReactNode } from 'react';
import type { ListedCommand } from '@/lib/console/commands';
import { groupBy } from '@/lib/groupBy';
import { Panel } from '../ui/Panel';

export function CommandList({ commands }: { commands: ListedCommand[] }): ReactNode {
  const groups = groupBy(commands, ({ changes }) => (changes ? 'Changes, each previewed first' : 'Reads'));
  return (
    <Panel title="Commands">
      <div
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
        tabIndex={0}
        className="flex flex-col gap-4 overflow-y-auto border-t px-4 py-3 text-xs -outline-offset-2 xl:max-h-[max(18.9rem,100vh-17.1rem)]"
      >
        {[...groups].map(([title, group]) => (
          <div key={title}>
            <h3 className="mb-2 font-semibold">{title}</h3>
            <dl className="flex flex-col gap-2">
              {group.map(({ id, usage, help }) => (
                <div key={id}>
                  <dt className="wrap-anywhere font-mono">{usage}</dt>
                  <dd className="text-muted">{help}</dd>
                </div>
              ))}
            </dl>
          </div>
        ))}
      </div>
    </Panel>
  );
}
