import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { ConsolePage } from '@/components/console/ConsolePage';

export const metadata: Metadata = { title: 'Console' };

export default function Page(): ReactNode {
  return <ConsolePage />;
}
