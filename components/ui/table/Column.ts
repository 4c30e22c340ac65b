import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import type { Sortable } from '@/lib/compare';

export interface Column<Row> {
  id: string;
  header: string;
  help?: string;
  /** Aligned right, and sorted from the top down at first. */
  numeric?: boolean;
  /** In pixels. Columns without one share what is left. */
  width?: number;
  /** Left out on a narrow screen. */
  optional?: boolean;
  /** The header is there for screen readers only. */
  silent?: boolean;
  /** Shown in place of a silent header, such as a box that ticks every row. */
  control?: ReactNode;
  /** Makes the column sortable. */
  sortValue?(row: Row): Sortable;
  cell(row: Row): ReactNode;
}

export function cellClasses({ numeric, optional }: Pick<Column<never>, 'numeric' | 'optional'>): string {
  return clsx(
    'px-2 first:pl-4 last:pr-4',
    numeric ? 'text-right' : 'text-left',
    // The outermost cells that a narrow screen still shows line up with the panel's title.
    optional
      ? 'optional max-lg:hidden'
      : 'max-lg:nth-[1_of_:not(.optional)]:pl-4 max-lg:nth-last-[1_of_:not(.optional)]:pr-4',
  );
}
