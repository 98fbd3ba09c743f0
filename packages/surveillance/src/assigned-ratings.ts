import { compareText, type IsoDate, type RecordedEvent } from '@notchwatch/events';
import type { WatchDirection } from '@notchwatch/ratings';

/** In the order in which they apply within one date and revision. */
export const DECISION_EVENTS = [
  'subject.registered',
  'rating.assigned',
  'monitor.placed',
  'monitor.removed',
  'rating.withdrawn',
] as const;
type DecisionEvent = RecordedEvent<(typeof DECISION_EVENTS)[number]>;

/** The rating in force on a tranche, or on the subject itself when `trancheId` is "". */
export interface AssignedRating {
  readonly trancheId: string;
  readonly rating?: string;
  /** The outcome indicated when it was assigned. The gap between the two is accepted. */
  readonly indicatedOutcome?: string;
  readonly preliminary?: boolean;
  readonly assignedOn?: IsoDate;
  readonly reviewedOn?: IsoDate;
  readonly monitor?: { readonly direction: WatchDirection; readonly since: IsoDate };
  readonly withdrawnOn?: IsoDate;
}

/** What people have decided about a subject. */
export interface Decisions {
  readonly owner?: string;
  readonly reportEveryMonths?: number;
  readonly ratings: readonly AssignedRating[];
}

const isDecisionEvent = (event: RecordedEvent): event is DecisionEvent =>
  DECISION_EVENTS.some((type) => type === event.type);

export function decisionEventsOf(events: readonly RecordedEvent[]): DecisionEvent[] {
  return events
    .filter(isDecisionEvent)
    .sort(
      (a, b) =>
        compareText(a.effectiveDate, b.effectiveDate) ||
        (a.revision ?? 0) - (b.revision ?? 0) ||
        DECISION_EVENTS.indexOf(a.type) - DECISION_EVENTS.indexOf(b.type) ||
        a.sequence - b.sequence,
    );
}

type Ratings = Map<string, AssignedRating>;

function register(ratings: Ratings, { data, effectiveDate }: RecordedEvent<'subject.registered'>): void {
  const { assignedRating: rating, indicatedOutcome, preliminary, lastReviewDate } = data;
  const before = ratings.get('');
  if (before?.rating && (rating ?? before.rating) === before.rating) {
    // Loading the book again is not a rating action: the Monitor stays, and the review clock does not go back.
    const reviews = [before.reviewedOn, lastReviewDate].filter((date) => date !== undefined);
    ratings.set('', {
      ...before,
      indicatedOutcome: indicatedOutcome ?? before.indicatedOutcome,
      preliminary: preliminary ?? before.preliminary,
      reviewedOn: reviews.sort().at(-1),
    });
  } else if (rating) {
    const reviewedOn = lastReviewDate ?? effectiveDate;
    const assignedOn = reviewedOn < effectiveDate ? reviewedOn : effectiveDate;
    ratings.set('', { trancheId: '', rating, indicatedOutcome, preliminary, assignedOn, reviewedOn });
  }
}

/** `decided` holds the tranches that have been rated since the deal as a whole was last placed on Monitor. */
function act(
  ratings: Ratings,
  decided: Set<string>,
  event: Exclude<DecisionEvent, { type: 'subject.registered' }>,
): void {
  const { trancheId = '' } = event.data;
  const date = event.effectiveDate;
  // With no tranche named, a removal or a withdrawal reaches them all.
  const reached = trancheId ? [trancheId] : ['', ...ratings.keys()];
  if (event.data.reviewId && event.type !== 'rating.assigned') {
    for (const [id, rating] of ratings)
      if (rating.rating && reached.includes(id)) ratings.set(id, { ...rating, reviewedOn: date });
  }
  const before = ratings.get(trancheId) ?? { trancheId };
  switch (event.type) {
    case 'rating.assigned': {
      const { rating, indicatedOutcome, preliminary, keepMonitor } = event.data;
      const whole = ratings.get('');
      if (!keepMonitor) decided.add(trancheId);
      // A withdrawal of a deal as a whole ends with a new rating on any tranche; a Monitor, with one on each.
      const undecided = [...ratings.values()].some((other) => other.rating && !decided.has(other.trancheId));
      if (!whole?.rating && !keepMonitor && !(whole?.monitor && undecided)) ratings.delete('');
      ratings.set(trancheId, {
        trancheId,
        rating,
        indicatedOutcome,
        preliminary,
        assignedOn: date,
        reviewedOn: date,
        ...(keepMonitor && { monitor: before.monitor }),
      });
      return;
    }
    case 'monitor.placed': {
      const monitor = { direction: event.data.direction, since: before.monitor?.since ?? date };
      if (!trancheId) decided.clear();
      if (!before.withdrawnOn) ratings.set(trancheId, { ...before, monitor });
      return;
    }
    case 'monitor.removed':
      for (const [id, rating] of ratings)
        if (reached.includes(id)) ratings.set(id, { ...rating, monitor: undefined });
      return;
    case 'rating.withdrawn':
      for (const id of reached) ratings.set(id, { trancheId: id, withdrawnOn: date });
  }
}

export function decisionsOn(events: readonly RecordedEvent[], date: IsoDate): Decisions {
  const ratings: Ratings = new Map();
  const decided = new Set<string>();
  let owner: string | undefined;
  let reportEveryMonths: number | undefined;
  for (const event of decisionEventsOf(events)) {
    if (event.effectiveDate > date) break;
    if (event.type === 'subject.registered') {
      owner = event.data.owner ?? owner;
      reportEveryMonths = event.data.reportEveryMonths ?? reportEveryMonths;
      register(ratings, event);
    } else act(ratings, decided, event);
  }
  return {
    owner,
    reportEveryMonths,
    ratings: [...ratings.values()].sort((a, b) => compareText(a.trancheId, b.trancheId)),
  };
}
