import type { ReactNode } from 'react';
import type { Lock } from '@/lib/schemas/structures';
import { Badge } from '../../ui/Badge';

export function LockBadge({ locks }: { locks: Lock[] }): ReactNode {
  if (locks.length === 0) return <span className="text-muted">Free</span>;
  if (!locks.some(({ possiblyStuck }) => possiblyStuck)) return <Badge>Held</Badge>;
  return (
    <Badge tone="warn" title="It has no expiry, and has not changed hands over several checks.">
      Possibly stuck
    </Badge>
  );
}
