import { useEffect } from 'react';

const SEQUENCE_MS = 1500;
const FIELDS = 'input:not([type=checkbox]), textarea, select';

function moveThroughRows(step: 1 | -1): void {
  const rows = [...document.querySelectorAll('main table.linked > tbody > tr')];
  const focused = rows.findIndex((row) => row.contains(document.activeElement));
  const at = focused >= 0 ? focused : rows.findIndex((row) => row.classList.contains('chosen'));
  rows[Math.max(at + step, 0)]?.querySelector('a')?.focus();
}

/** A key presses the control that names it in `data-keys`, so a shortcut exists only where its control does. */
export function useKeyboard(): void {
  useEffect(() => {
    let prefixedAt = -Infinity;
    function press(event: KeyboardEvent): void {
      const { key, target, timeStamp } = event;
      const field = target instanceof Element ? target.closest<HTMLElement>(FIELDS) : null;
      const modified = event.ctrlKey || event.metaKey;
      if (modified && key === 'Enter' && (field || target instanceof HTMLInputElement)) {
        event.preventDefault();
        return (target as HTMLElement).closest('form')?.requestSubmit();
      }
      if (modified || event.altKey || event.isComposing || document.querySelector('dialog[open]')) return;
      if (field) return key === 'Escape' ? field.blur() : undefined;
      const keys = timeStamp - prefixedAt < SEQUENCE_MS ? `g ${key}` : key;
      prefixedAt = keys === 'g' ? timeStamp : -Infinity;
      const moves = keys === 'j' || keys === 'k';
      // A key that is held down must not act on row after row.
      if (event.repeat && !moves) return;
      const control = document.querySelector<HTMLElement>(`[data-keys="${CSS.escape(keys)}"]`);
      if (!control) return moves ? moveThroughRows(keys === 'j' ? 1 : -1) : undefined;
      event.preventDefault();
      if (control.matches(FIELDS)) control.focus();
      else control.click();
    }
    document.addEventListener('keydown', press);
    return () => document.removeEventListener('keydown', press);
  }, []);
}
