import type { IsoDate } from '@notchwatch/events';
import {
  ACTION_EVENTS,
  decisionEventsOf,
  decisionsOn,
  type ActionEvent,
  type SubjectState,
} from '@notchwatch/surveillance';
import type { ReviewJson } from './reviews.ts';

/** An annual review this near is the one that a pack is made for. */
const NEAR_DAYS = 90;

const actionsIn = ({ events }: SubjectState, today: IsoDate) =>
  decisionEventsOf(events).flatMap((event) =>
    event.effectiveDate <= today && ACTION_EVENTS.some((type) => type === event.type)
      ? [event as typeof event & ActionEvent]
      : [],
  );

/**
 * The actions of the last day on which any was taken. They are this pack's decision while they rest on the assessment in
 * force, and nothing more is proposed or owed. Otherwise the pack is for the next one.
 */
export function lastDecision(
  state: SubjectState,
  now: { today: IsoDate; assessmentId: string | null; reviews: readonly ReviewJson[]; isProposed: boolean },
) {
  const all = actionsIn(state, now.today);
  const actions = all.filter(({ effectiveDate }) => effectiveDate === all.at(-1)?.effectiveDate);
  const isOwed = now.reviews.some(
    ({ reason, daysLeft }) => reason !== 'annual' || (daysLeft ?? 0) <= NEAR_DAYS,
  );
  const isReview = actions.some(
    ({ type, data }) => type === 'rating.assigned' || type === 'rating.withdrawn' || data.reviewId,
  );
  const isCurrent =
    isReview && actions.at(-1)?.data.assessmentId === now.assessmentId && !isOwed && !now.isProposed;
  const taken = new Set(isCurrent ? actions.map(({ sequence }) => sequence) : []);
  return {
    actions,
    isCurrent,
    /** As it was put to the committee. */
    before: { ...state, events: state.events.filter(({ sequence }) => !taken.has(sequence)) },
  };
}

/** A deal's last review is that of the tranche that has gone longest. */
export function lastReviewOf(state: SubjectState, today: IsoDate) {
  const repaid = state.assessment?.tranches?.filter((tranche) => tranche.repaid) ?? [];
  const [date] = decisionsOn(state.events, today)
    .ratings.filter(({ trancheId }) => !repaid.some((tranche) => tranche.trancheId === trancheId))
    .flatMap(({ rating, reviewedOn }) => (rating && reviewedOn) || [])
    .sort();
  if (!date) return undefined;
  const seen = actionsIn(state, today).findLast(({ effectiveDate }) => effectiveDate === date)?.data
    .assessmentId;
  // An action that came in a file may name anything.
  const isSound = seen && /^\d{1,18}$/.test(seen) && !state.retractedGrounds?.includes(seen);
  return { date, assessmentId: isSound ? seen : undefined };
}
