import { isHeldDownByRatings } from '@notchwatch/methodologies';
import type { Condition } from '../condition.ts';
import type { SubjectView } from '../subject-view.ts';

const OFFER =
  " Other funds' reports may print the missing ratings: an admin can turn on learning from the book.";

const isOfMissingRatings = ({ details: { trigger, code } }: Condition): boolean =>
  trigger === 'insufficient-data' || trigger === 'missing-information' || code === 'unrated-holdings';

/** Adds the offer to the alerts that tell of missing ratings, where those hold the outcome down. */
export function withLearningOffered(
  { mayLearn, assessment }: SubjectView,
  conditions: Condition[],
): Condition[] {
  if (!mayLearn || !assessment || !isHeldDownByRatings(assessment)) return conditions;
  return conditions.map((condition) =>
    isOfMissingRatings(condition) ? { ...condition, summary: condition.summary + OFFER } : condition,
  );
}
