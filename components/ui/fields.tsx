import { clsx } from 'clsx';
import { ChevronDown, Search } from 'lucide-react';
import { type ComponentProps, type ReactNode, useId } from 'react';

const CONTROL = 'h-8 min-w-0 rounded-md border bg-surface shadow-xs';

interface Labelled {
  label: ReactNode;
  help?: string;
}

function Field({
  id,
  label,
  help,
  className,
  children,
}: Labelled & { id: string; className?: string; children: ReactNode }): ReactNode {
  return (
    <div className={clsx('flex min-w-0 flex-col gap-1', className)}>
      <label htmlFor={id} className="wrap-anywhere font-medium text-xs">
        {label}
      </label>
      {children}
      {help && (
        <p id={`${id}-help`} className="text-muted text-xs">
          {help}
        </p>
      )}
    </div>
  );
}

export function TextField({
  label,
  help,
  className,
  ...props
}: Labelled & ComponentProps<'input'>): ReactNode {
  const id = useId();
  return (
    <Field id={id} label={label} help={help} className={className}>
      <input
        id={id}
        aria-describedby={help && `${id}-help`}
        autoComplete="off"
        autoCapitalize="off"
        spellCheck={false}
        {...props}
        className={clsx(CONTROL, 'px-2.5')}
      />
    </Field>
  );
}

interface SelectProps {
  label: string;
  value: string;
  options: { value: string; label: string }[];
  onChange(value: string): void;
  id?: string;
}

/** For a toolbar: the label is there for screen readers only. */
export function Select({ label, value, options, onChange, id }: SelectProps): ReactNode {
  return (
    <div className="relative w-fit">
      <select
        id={id}
        aria-label={label}
        value={value}
        onChange={(event) => onChange(event.target.value)}
        className={clsx(CONTROL, 'max-w-60 appearance-none truncate pr-7 pl-2.5')}
      >
        {options.map((option) => (
          <option key={option.value} value={option.value}>
            {option.label}
          </option>
        ))}
      </select>
      <ChevronDown
        size={14}
        aria-hidden
        className="pointer-events-none absolute top-2.25 right-2 text-muted"
      />
    </div>
  );
}

export function SelectField(props: SelectProps): ReactNode {
  const id = useId();
  return (
    <Field id={id} label={props.label}>
      <Select {...props} id={id} />
    </Field>
  );
}

export function SearchBox({
  label,
  value,
  onChange,
}: {
  label: string;
  value: string;
  onChange(text: string): void;
}): ReactNode {
  return (
    <div className="relative">
      <Search size={14} aria-hidden className="pointer-events-none absolute top-2.25 left-2.5 text-muted" />
      <input
        type="search"
        aria-label={label}
        placeholder={label}
        value={value}
        spellCheck={false}
        onChange={(event) => onChange(event.target.value)}
        className={clsx(CONTROL, 'w-52 pr-2 pl-8')}
      />
    </div>
  );
}

export function Checkbox({
  label,
  checked,
  onChange,
}: {
  label: string;
  checked: boolean;
  onChange(checked: boolean): void;
}): ReactNode {
  return (
    <label className="flex w-fit cursor-pointer items-center gap-2">
      <input
        type="checkbox"
        checked={checked}
        onChange={(event) => onChange(event.target.checked)}
        className="size-4 shrink-0 accent-accent"
      />
      {label}
    </label>
  );
}
