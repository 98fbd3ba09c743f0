import type { IsoDate } from '@notchwatch/events';
import type { Condition, Severity } from './condition.ts';
import type { DueReview } from './reviews.ts';
import { viewOf, type SubjectState } from './subject-view.ts';
import { conditionsOf } from './surveil.ts';

// Most alerts follow from a subject's state, and go by themselves when a load is undone. Some alerts and reviews outlast
// their cause on purpose, because the rules remember them. This takes the load out of that memory.

export interface PastAlert {
  readonly id: string;
  readonly condition: Condition;
  readonly holds: boolean;
  readonly openedOn: IsoDate;
  /** It opened after the retracted events came. */
  readonly openedSince: boolean;
  readonly openedByLoad: boolean;
  readonly clearedByLoad: boolean;
  /** It opened on an assessment that used a retracted event, and no report has come since. */
  readonly restedOnLoad: boolean;
  /** The highest severity at which anyone was told of it. */
  readonly toldAs: Severity | null;
  /** The open reviews during which it has held. */
  readonly duringReviews: readonly string[];
}

export interface PastReview {
  readonly id: string;
  readonly openedSince: boolean;
  readonly openedByLoad: boolean;
  readonly adoptionRetracted: boolean;
}

/** A retraction that a subject's alerts and reviews have yet to follow. */
export interface Undoing {
  /** When the first of the retracted events was recorded. */
  readonly since: string;
  readonly by: string;
  readonly reason: string;
  readonly alerts: readonly PastAlert[];
  readonly reviews: readonly PastReview[];
  /** The reviews of serious alerts that lapsed because of the load. */
  readonly lapsed?: readonly Pick<DueReview, 'occasion' | 'summary' | 'calledOn'>[];
}

const isDoubted = ({ openedSince, openedByLoad, restedOnLoad }: PastAlert): boolean =>
  openedByLoad || (openedSince && restedOnLoad);

/**
 * The conditions that would be held had the load never come. One that it cleared is held again. One that it may have
 * raised is held only if the remaining facts would have raised it too, on the day that it opened.
 */
export function heldWithout({ alerts }: Undoing, state: SubjectState): Condition[] {
  const live = alerts.filter(({ holds }) => holds);
  const isLive = (key: string) => live.some(({ condition }) => condition.key === key);
  const held = [
    ...live.filter((alert) => !isDoubted(alert)),
    ...alerts.filter((alert) => alert.clearedByLoad && !alert.openedByLoad && !isLive(alert.condition.key)),
  ].map(({ condition }) => condition);
  const raisedAnyway = live.filter(
    (alert) =>
      isDoubted(alert) &&
      conditionsOf(viewOf({ ...state, held }, alert.openedOn)).some(({ key }) => key === alert.condition.key),
  );
  return [
    ...new Map(
      [...held, ...raisedAnyway.map(({ condition }) => condition)].map((one) => [one.key, one]),
    ).values(),
  ];
}

/** The ids of the alerts that the load cleared and whose conditions hold again, unless a later alert has taken their place. */
export function clearedInError({ alerts }: Undoing, conditions: readonly Condition[]): string[] {
  return conditions.flatMap(({ key }) => {
    const last = alerts.findLast(({ condition }) => condition.key === key);
    return last?.clearedByLoad && !last.holds ? [last.id] : [];
  });
}

type OpenReview = Pick<DueReview, 'occasion' | 'summary' | 'keptSince'> & { readonly id: string };

/** The open reviews, without what keeps one open only because of the load. Any that the facts call for is still due. */
export function reviewsWithout({ alerts, reviews }: Undoing, open: readonly OpenReview[]): OpenReview[] {
  return open.flatMap((review) => {
    if (reviews.some(({ id, adoptionRetracted }) => id === review.id && adoptionRetracted)) return [];
    if (!review.keptSince)
      return review.occasion.startsWith('new-parameters:') &&
        reviews.some(({ id, openedByLoad }) => id === review.id && openedByLoad)
        ? []
        : [review];
    const changes = alerts.filter(
      ({ condition, duringReviews }) =>
        condition.kind === 'significant-change' && duringReviews.includes(review.id),
    );
    return [changes.length > 0 && changes.every(isDoubted) ? { ...review, keptSince: null } : review];
  });
}
