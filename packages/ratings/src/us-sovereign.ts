import type { Agency } from './agencies.ts';

export interface DatedRating {
  readonly agency: Agency;
  readonly from: string;
  readonly rating: string;
}

/**
 * The United States' long-term ratings, for government and agency paper that filings leave unrated.
 * A later rating change on "United States" overrides them. The first three rows stand for "at all earlier dates".
 */
export const US_SOVEREIGN_RATINGS: readonly DatedRating[] = [
  { agency: 'moodys', from: '1900-01-01', rating: 'Aaa' },
  { agency: 'sp', from: '1900-01-01', rating: 'AAA' },
  { agency: 'fitch', from: '1900-01-01', rating: 'AAA' },
  { agency: 'sp', from: '2011-08-05', rating: 'AA+' },
  { agency: 'fitch', from: '2023-08-01', rating: 'AA+' },
  { agency: 'moodys', from: '2025-05-16', rating: 'Aa1' },
];
