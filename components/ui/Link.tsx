import NextLink from 'next/link';
import type { ComponentProps, ReactNode } from 'react';

/** Never prefetched: each page is rendered on request for its nonce, and a table can hold a thousand links. */
export function Link(props: ComponentProps<typeof NextLink>): ReactNode {
  return <NextLink prefetch={false} {...props} />;
}
