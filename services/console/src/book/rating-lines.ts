import type { SubjectJson } from '@notchwatch/api';
import { inTermsOf } from '@notchwatch/ratings';

export interface RatingLine {
  /** Empty for the subject itself. */
  readonly trancheId: string;
  readonly assigned?: string | null;
  readonly indicated?: string | null;
  readonly monitor?: string | null;
  readonly preliminary?: boolean;
}

/** The subject's rating against its outcome or, for a deal, each rated and outstanding tranche's, best first. */
export function ratingLines(subject: SubjectJson, scale: readonly string[] = []): RatingLine[] {
  const { ratings, outcomes = {} } = subject;
  const whole = ratings.find(({ trancheId }) => !trancheId);
  // Outcomes follow seniority, which ratings assigned one at a time may not.
  const stepOf = ({ trancheId, assigned }: RatingLine) =>
    scale.indexOf(outcomes[trancheId] ?? assigned ?? '');
  const tranches = ratings
    .filter(({ trancheId, rating }) => trancheId && rating && Object.hasOwn(outcomes, trancheId))
    .map(({ trancheId, rating = '', monitor = whole?.monitor, preliminary }) => ({
      trancheId,
      assigned: rating,
      indicated: inTermsOf(rating, outcomes[trancheId]),
      monitor: monitor?.direction,
      preliminary,
    }))
    .sort((a, b) => stepOf(a) - stepOf(b));
  // A tranche that has no rating of its own is shown when it is the worst.
  const worst = subject.attention.worstTranche;
  const unrated =
    worst && !worst.assignedRating ? [{ trancheId: worst.trancheId, indicated: worst.outcome }] : [];
  if (tranches.length > 0) return [...tranches, ...unrated];
  if (!subject.assignedRating && unrated.length > 0) return unrated;
  return [
    {
      trancheId: '',
      assigned: subject.assignedRating,
      indicated: inTermsOf(subject.assignedRating, subject.outcome),
      monitor: subject.monitor,
      preliminary: whole?.preliminary,
    },
    ...unrated,
  ];
}
