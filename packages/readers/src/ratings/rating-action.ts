import type { IsoDate, RatingClass } from '@notchwatch/events';
import { DEFAULT_NOTCH, parseRating, type Term, type WatchDirection } from '@notchwatch/ratings';

/** One record of a rating history published under SEC Rule 17g-7(b). */
export interface RatingAction {
  readonly line: number;
  readonly agency: string;
  readonly name: string;
  /** The agency's own number for the issuer. */
  readonly issuerId?: string;
  readonly lei?: string;
  readonly cik?: string;
  /** What tells the instrument from the issuer's others; absent for a rating of the obligor itself. */
  readonly instrument?: string;
  readonly title?: string;
  /** The SEC's class of credit rating, such as "Corporate" or "RMBS". */
  readonly category?: string;
  readonly cusip?: string;
  /** The rating's type, subtype and term, in the agency's words. */
  readonly kinds: readonly (string | undefined)[];
  readonly date: IsoDate;
  readonly rating?: string;
  readonly actionClass?: string;
  readonly watch?: string;
}

/** An action on one series of ratings: one type of rating on one instrument, or on the obligor. */
export interface Step {
  readonly action: RatingAction;
  readonly series: string;
  readonly ratingClass: RatingClass;
  readonly term: Term;
  /** Guaranteed by another, so it speaks for the issuer only when nothing else does. */
  readonly backed: boolean;
  readonly rating: string;
  readonly watch?: WatchDirection;
}

export const WITHDRAWN = 'WR';

/** Larger is worse; 0 for a rating that is not on the common scale. */
export function notchOf({ rating, action, term }: Step): number {
  const parsed = parseRating(rating.slice(0, 100), action.agency, term);
  return parsed.status === 'rated' ? parsed.notch : 0;
}

export function isDefault(rating: string | undefined): boolean {
  const parsed = parseRating(rating?.slice(0, 100) ?? '');
  return parsed.status === 'rated' && parsed.notch === DEFAULT_NOTCH;
}
