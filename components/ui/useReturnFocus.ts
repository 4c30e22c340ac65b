import { useEffect, useState } from 'react';

/** For each open dialog, the elements that led to it, the nearest first. */
const trails = new Set<(Element | null)[]>();

function focusFirst(candidates: (Element | null)[]): void {
  const dialog = [...document.querySelectorAll('[role=dialog]')].at(-1);
  for (const element of candidates) {
    if (!(element instanceof HTMLElement) || element === document.body) continue;
    if (dialog && !dialog.contains(element)) continue;
    element.focus({ preventScroll: true });
    if (document.activeElement === element) return;
  }
}

/**
 * Gives the focus back when a dialog closes, which Radix does only for a trigger of its own. A dialog that
 * replaces another (form, preview, result) goes back to what opened the first, or to the page if that has gone.
 */
export function useReturnFocus(): void {
  const [trail] = useState(() => [document.activeElement, ...([...trails].at(-1) ?? [])]);
  useEffect(() => {
    trails.add(trail);
    return () => {
      trails.delete(trail);
      // The dialog's focus trap is still in place.
      setTimeout(() => focusFirst([...trail, document.querySelector('main')]));
    };
  }, [trail]);
}
