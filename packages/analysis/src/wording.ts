import type { Unit } from '@notchwatch/methodologies';
import { formatCell, percent } from '@notchwatch/methodologies/format';
import type { PeerPoint } from './peers/schemas.ts';

// The console loads this file alone, so it imports nothing that a browser lacks.

const HEADINGS: Readonly<Record<string, string>> = {
  holdings: 'Trades',
  'rating-changes': 'Ratings',
  'methodology-version': 'New version',
};

/** A cause, as the heading of a column. */
export const causeHeading = (cause: string): string =>
  HEADINGS[cause] ?? cause.charAt(0).toUpperCase() + cause.slice(1);

/** A change with its sign. A share's is in points, to as many digits as it needs. */
export function formatChange(change: number, unit: Unit): string {
  const size = Math.abs(change);
  const text =
    unit === 'share'
      ? `${Number((size * 100).toPrecision(3))}%`
      : formatCell(size, unit === 'nav' ? 'number' : unit);
  return (change < 0 ? '-' : '+') + text;
}

/** The two ends of a move, with more digits if they would otherwise read the same. */
export function formatEnds({ before, after, unit }: { before: number; after: number; unit: Unit }): string[] {
  const ends = [before, after].map((value) => formatCell(value, unit));
  if (ends[0] !== ends[1] || before === after) return ends;
  const [scale, mark] = unit === 'share' ? [100, '%'] : [1, ''];
  const withDigits = (digits: number) =>
    [before, after].map((value) => `${Number((value * scale).toPrecision(digits))}${mark}`);
  return [3, 4, 5, 7, 10].map(withDigits).find(([from, to]) => from !== to) ?? ends;
}

const peerShare = (key: 'deal' | 'median' | 'lowest' | 'highest') => (point: PeerPoint | null) =>
  typeof point?.[key] === 'number' ? percent(point[key], 2) : '–';

/** A deal beside its peers in one month, as the command, the console and the review pack show it. */
export const PEER_COLUMNS: readonly (readonly [
  heading: string,
  cell: (point: PeerPoint | null) => string,
])[] = [
  ['Month', (point) => String(point?.month ?? '–')],
  ['This deal', peerShare('deal')],
  ['Median', peerShare('median')],
  ['Lowest', peerShare('lowest')],
  ['Highest', peerShare('highest')],
  ['Peers', (point) => String(point?.peers ?? '–')],
];
