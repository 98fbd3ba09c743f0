import type { PrintedRating } from '@notchwatch/events';
import { parseRating, parseSource, splitRatings, type WatchDirection } from '@notchwatch/ratings';

export interface RatingContext {
  /** The agency of each rating in the cell, in order; a single one stands for all. */
  readonly agencies?: readonly string[];
  readonly term?: 'long' | 'short';
  readonly watch?: WatchDirection;
}

/** The ratings in a cell such as "BBB+/A3". "NR" is no rating. */
export function ratingsIn(
  cell: string,
  { agencies = [], term: stated, watch }: RatingContext = {},
): PrintedRating[] {
  const parts = cell.length > 500 ? [cell] : splitRatings(cell);
  // In one agency's "BB+/Stable/B" or "BB+/B", the last is the short-term grade.
  const isTriple =
    agencies.length < 2 &&
    cell.split('/').length === 3 &&
    (parts.length === 2 ? parts[0]?.includes('/') : /^(-+|NM)$/.test(parts[1] ?? ''));
  const endsShort =
    (isTriple || (parts.length === 2 && agencies.length === 1)) &&
    /^[BCD]\b(?![+-])/.test(parts.at(-1) ?? '');
  return parts.flatMap((rating, index) => {
    if (isTriple && parts.length === 3 && index === 1) return [];
    const term = endsShort && index === parts.length - 1 ? 'short' : stated;
    const agency =
      agencies.length === 1 ? agencies[0] : agencies.length === parts.length ? agencies[index] : undefined;
    if (rating.length <= 100 && parseRating(rating, agency, term).status === 'not-rated') return [];
    return [{ rating, ...(agency && { agency }), ...(term && { term }), ...(watch && { watch }) }];
  });
}

/** The agencies that a heading such as "Rating (S&P/Moody's)" names. */
export function agenciesIn(heading: string): string[] {
  const named = /[(（]([^)）]*)/.exec(heading)?.[1] ?? '';
  return named.split(/[/,]/).flatMap((name) => parseSource(name) ?? []);
}

/** The agencies in a cell such as "S&P/Moody's". */
export const agenciesOf = (cell: string | undefined): string[] | undefined =>
  cell?.split('/').map((name) => parseSource(name) ?? name);

/** The ratings of a guarantor, a bank or another party that a row names. */
export function ratingsOfParty(cells: {
  rating?: string;
  short_rating?: string;
  agency?: string;
  watch?: WatchDirection;
}): PrintedRating[] | undefined {
  const { rating, short_rating: short, watch } = cells;
  if (rating === undefined && short === undefined) return undefined;
  const agencies = agenciesOf(cells.agency);
  return [
    ...(rating ? ratingsIn(rating, { agencies, watch }) : []),
    ...(short ? ratingsIn(short, { agencies, watch, term: 'short' }) : []),
  ];
}

export function isOffScale({ rating, agency, term }: Partial<PrintedRating>): boolean {
  const status = rating !== undefined && rating.length <= 100 && parseRating(rating, agency, term).status;
  return status === 'national-scale' || status === 'unknown-scale';
}
