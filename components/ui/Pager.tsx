import { ChevronLeft, ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from './Button';

interface PagerProps {
  /** From 1. */
  page: number;
  /** Absent while they are being counted. */
  pages?: number;
  isLast: boolean;
  onPage(page: number): void;
}

/** The foot of a panel that shows one page of a list. Absent if there is only one. */
export function Pager({ page, pages, isLast, onPage }: PagerProps): ReactNode {
  if (page === 1 && isLast) return null;
  return (
    <nav aria-label="Pages" className="flex items-center justify-end gap-2 border-t px-4 py-2">
      <span className="mr-1 text-muted tabular-nums">
        Page {page.toLocaleString('en')}
        {pages !== undefined && ` of ${Math.max(page, pages).toLocaleString('en')}`}
      </span>
      <Button small icon={ChevronLeft} disabled={page === 1} onClick={() => onPage(page - 1)}>
        Previous
      </Button>
      <Button small disabled={isLast} onClick={() => onPage(page + 1)}>
        Next
        <ChevronRight size={14} aria-hidden />
      </Button>
    </nav>
  );
}
