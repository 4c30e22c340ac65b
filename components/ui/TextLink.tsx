import type { ReactNode } from 'react';
import { Link } from './Link';

/** A name that leads to its page. */
export function TextLink({ href, children }: { href: string; children: string }): ReactNode {
  return (
    <Link href={href} title={children} className="truncate font-medium hover:text-accent hover:underline">
      {children}
    </Link>
  );
}
