import type { AlertResult, RatingGap } from '@notchwatch/api';

export const LISTS = {
  ratings: '/oversight/ratings',
  alerts: '/oversight/alerts',
  cohort: '/oversight/cohort',
  reviews: '/reviews',
};

export const GAPS: readonly (readonly [RatingGap, string])[] = [
  ['far-below', '2 or more below'],
  ['below', '1 below'],
  ['in-line', 'In line'],
  ['above', 'Above'],
  ['no-outcome', 'No outcome'],
];

export const RESULTS: readonly (readonly [AlertResult, string])[] = [
  ['changed', 'Rating changed'],
  ['affirmed', 'Affirmed'],
  ['manual', 'Resolved by hand'],
  ['cleared', 'Cleared'],
  ['other', 'Other'],
  ['unresolved', 'Unresolved'],
];

const ENDS = new Map([
  ['D', 'Default'],
  ['withdrawn', 'Withdrawn'],
  ['other-scale', 'Other scale'],
]);

/** A column of a transition matrix. */
export const endOf = (end: string): string => ENDS.get(end) ?? end;

export function durationOf(hours: number | null): string {
  if (hours === null) return '–';
  if (hours < 1) return `${Math.round(hours * 60)} min`;
  return hours < 48 ? `${hours.toFixed(1)} h` : `${(hours / 24).toFixed(1)} d`;
}
