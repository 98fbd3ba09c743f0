import { useEffect, useRef } from 'react';
import { useLocation } from 'react-router';

/** For a row of links that scrolls sideways: keeps the current one in its middle, and never moves the page. */
export function useCurrentLinkInView() {
  const links = useRef<HTMLElement>(null);
  const { pathname } = useLocation();
  useEffect(() => {
    const row = links.current;
    const current = row?.querySelector('[aria-current]');
    if (!row || !current) return;
    const middleOf = (element: Element) => {
      const { left, width } = element.getBoundingClientRect();
      return left + width / 2;
    };
    row.scrollBy({ left: middleOf(current) - middleOf(row) });
  }, [pathname]);
  return links;
}
