import { clsx } from 'clsx';
import { X } from 'lucide-react';
import { Dialog as Primitive } from 'radix-ui';
import type { FormEvent, ReactNode } from 'react';
import { Button } from './Button';
import { useReturnFocus } from './useReturnFocus';

interface DialogProps {
  title: string;
  wide?: boolean;
  children: ReactNode;
  buttons: ReactNode;
  onSubmit(): void;
  /** Without it, the dialog cannot be dismissed. */
  onClose?(): void;
}

/** A modal form, open for as long as it is rendered. */
export function Dialog({ title, wide, children, buttons, onSubmit, onClose }: DialogProps): ReactNode {
  useReturnFocus();
  const submit = (event: FormEvent): void => {
    event.preventDefault();
    onSubmit();
  };
  return (
    <Primitive.Root open onOpenChange={onClose}>
      <Primitive.Portal>
        <Primitive.Overlay className="fixed inset-0 z-40 overflow-y-auto bg-scrim px-3 py-[10vh]">
          <Primitive.Content
            aria-describedby={undefined}
            className={clsx(
              'relative mx-auto rounded-xl border bg-surface shadow-2xl outline-none',
              wide ? 'max-w-3xl' : 'max-w-lg',
            )}
          >
            <form onSubmit={submit}>
              <div className="flex flex-col gap-3.5 p-5">
                <Primitive.Title className="wrap-anywhere pr-8 font-semibold text-base">
                  {title}
                </Primitive.Title>
                {children}
              </div>
              <div className="sticky -bottom-[10vh] z-20 flex flex-wrap justify-end gap-2 rounded-b-xl border-t bg-surface px-5 py-3">
                {buttons}
              </div>
            </form>
            {onClose && (
              <div className="absolute top-4 right-3">
                <Button variant="quiet" small icon={X} aria-label="Dismiss" onClick={onClose} />
              </div>
            )}
          </Primitive.Content>
        </Primitive.Overlay>
      </Primitive.Portal>
    </Primitive.Root>
  );
}
