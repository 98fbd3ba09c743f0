import { useEffect } from 'react';

const SEQUENCE_MS = 1500;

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
      const typing =
        target instanceof Element && target.closest('input:not([type=checkbox]), textarea, select');
      if (typing || event.ctrlKey || event.metaKey || event.altKey || document.querySelector('dialog[open]'))
        return;
      const keys = timeStamp - prefixedAt < SEQUENCE_MS ? `g ${key}` : key;
      prefixedAt = keys === 'g' ? timeStamp : -Infinity;
      if (keys === 'j' || keys === 'k') return moveThroughRows(keys === 'j' ? 1 : -1);
      const control = document.querySelector<HTMLElement>(`[data-keys="${CSS.escape(keys)}"]`);
      if (!control) return;
      event.preventDefault();
      control.click();
    }
    document.addEventListener('keydown', press);
    return () => document.removeEventListener('keydown', press);
  }, []);
}
