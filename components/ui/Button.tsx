import { clsx } from 'clsx';
import type { LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import { Link } from './Link';

const VARIANTS = {
  plain: 'border bg-surface shadow-xs hover:bg-raised',
  primary: 'bg-accent text-on-solid hover:opacity-90',
  danger: 'bg-bad text-on-solid hover:opacity-90',
  quiet: 'text-muted hover:bg-raised hover:text-ink',
};

export interface ButtonLook {
  variant?: keyof typeof VARIANTS;
  small?: boolean;
  icon?: LucideIcon;
}

function classesOf({ variant = 'plain', small }: ButtonLook): string {
  return clsx(
    'inline-flex shrink-0 items-center justify-center gap-1.5 whitespace-nowrap rounded-md font-medium disabled:opacity-50',
    small ? 'h-7 px-2 text-xs' : 'h-8 px-3',
    VARIANTS[variant],
  );
}

export function Button({
  variant,
  small,
  icon: Icon,
  children,
  ...props
}: ButtonLook & ComponentProps<'button'>): ReactNode {
  return (
    <button type="button" {...props} className={classesOf({ variant, small })}>
      {Icon && <Icon size={14} aria-hidden />}
      {children}
    </button>
  );
}

export function ButtonLink({
  variant,
  small,
  icon: Icon,
  children,
  href,
  onClick,
}: ButtonLook & { href: string; onClick?(): void; children: ReactNode }): ReactNode {
  return (
    <Link href={href} onClick={onClick} className={classesOf({ variant, small })}>
      {Icon && <Icon size={14} aria-hidden />}
      {children}
    </Link>
  );
}

export function ButtonDownload({
  variant,
  small,
  icon: Icon,
  children,
  href,
}: ButtonLook & { href: string; children: ReactNode }): ReactNode {
  return (
    <a href={href} download className={classesOf({ variant, small })}>
      {Icon && <Icon size={14} aria-hidden />}
      {children}
    </a>
  );
}
