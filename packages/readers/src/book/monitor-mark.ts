import { parseWatch, type WatchDirection } from '@notchwatch/ratings';

const DIRECTION = /^(neg(ative)?|pos(itive)?|dev(eloping)?|ネガティブ|ポジティブ|方向性不確定)$/i;

/** Splits "#AA(fp)/Negative" into the rating and its Monitor. Undefined if a cell that starts with "#" is not so. */
export function splitMonitor(cell: string): { rating: string; direction?: WatchDirection } | undefined {
  const text = cell.normalize('NFKC');
  if (!text.startsWith('#')) return { rating: cell };
  const [rating, word = 'developing', ...rest] = text
    .slice(1)
    .split('/')
    .map((part) => part.trim());
  return rating && DIRECTION.test(word) && rest.length === 0
    ? { rating, direction: parseWatch(word) }
    : undefined;
}
