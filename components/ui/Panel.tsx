import type { ReactNode } from 'react';

interface PanelProps {
  title: string;
  /** Quiet text after the title. */
  note?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function Panel({ title, note, actions, children }: PanelProps): ReactNode {
  return (
    <section aria-label={title} className="min-w-0 overflow-hidden rounded-lg border bg-surface">
      <div className="flex min-h-11 flex-wrap items-center gap-x-2 gap-y-1.5 px-4 py-2.5 sm:py-1.5">
        <h2 className="wrap-anywhere font-semibold">{title}</h2>
        {note && <span className="text-muted">{note}</span>}
        {actions && <div className="ml-auto flex flex-wrap items-center gap-2">{actions}</div>}
      </div>
      {children}
    </section>
  );
}
