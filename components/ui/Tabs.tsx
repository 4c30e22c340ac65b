import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import { Link } from './Link';

interface TabsProps {
  label: string;
  tabs: { label: string; href: string }[];
  /** The label of the tab that is open. */
  current: string;
}

/** Each tab is a link, so that it lives in the URL. */
export function Tabs({ label, tabs, current }: TabsProps): ReactNode {
  return (
    <nav aria-label={label} className="flex gap-5 overflow-x-auto shadow-[inset_0_-1px_var(--color-line)]">
      {tabs.map((tab) => (
        <Link
          key={tab.label}
          href={tab.href}
          aria-current={tab.label === current ? 'page' : undefined}
          className={clsx(
            'whitespace-nowrap border-b-2 pt-1 pb-2 font-medium -outline-offset-2',
            tab.label === current ? 'border-accent' : 'border-transparent text-muted hover:text-ink',
          )}
        >
          {tab.label}
        </Link>
      ))}
    </nav>
  );
}
