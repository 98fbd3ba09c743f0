import { addDays, addMonths, type IsoDate } from '@notchwatch/events';
import { listOf } from '@notchwatch/methodologies';
import { newParameters } from './adoption-reviews.ts';
import type { Condition } from './condition.ts';
import { driftsOf } from './drift.ts';
import { POLICY } from './policy.ts';
import type { LiveAlert } from './reconcile.ts';
import type { SubjectView } from './subject-view.ts';

export const REVIEW_REASONS = [
  'annual',
  'alert',
  'launch',
  'long-monitor',
  'restriction-lifted',
  'closed',
  'new-parameters',
] as const;
export type ReviewReason = (typeof REVIEW_REASONS)[number];

export interface DueReview {
  /** Names the occasion among the subject's others, so that it is one review however often it is seen. */
  readonly occasion: string;
  readonly reason: ReviewReason;
  readonly summary: string;
  readonly priority: 'normal' | 'high';
  /** Fixed when the review opens. */
  readonly dueDate: IsoDate;
}

export interface ReviewContext {
  readonly view: SubjectView;
  readonly alerts: readonly LiveAlert[];
  /** The occasions of the reviews that are open. */
  readonly open: readonly string[];
}

/** A deal is reviewed as a whole, so its clock runs from the tranche that has gone longest. */
function lastReviewOf({ items }: SubjectView): IsoDate | undefined {
  return items.flatMap(({ rating, reviewedOn }) => (rating && reviewedOn ? [reviewedOn] : [])).sort()[0];
}

/** A rise through seasoning raises no alert, so the annual review names it. */
function seasoningNote(view: SubjectView): string {
  const rises = driftsOf(view)
    .filter(({ seasoning, item }) => seasoning && item.rating)
    .map(
      ({ item: { trancheId }, baseline, outcome }) =>
        `${trancheId ? `tranche ${trancheId}` : 'the outcome'} from ${baseline} to ${outcome}`,
    );
  return rises.length > 0 ? ` Seasoning has lifted ${listOf(rises, Infinity)}.` : '';
}

function annual({ view }: ReviewContext): DueReview[] {
  const last = lastReviewOf(view);
  if (!last || view.ended) return [];
  const dueDate = addMonths(last, POLICY.annualReviewMonths);
  return [
    {
      occasion: `annual:${last}`,
      reason: 'annual',
      summary: `Annual review; the last was on ${last}.${seasoningNote(view)}`,
      priority: 'normal',
      dueDate,
    },
  ];
}

export const callsForReview = ({ severity, kind, mutedBy }: Condition): boolean =>
  !mutedBy && (severity === 'critical' || kind === 'significant-change');

/** One review answers all of a subject's serious alerts. Resolving them by hand does not stand in for it. */
function seriousAlerts({ view, alerts, open }: ReviewContext): DueReview[] {
  const serious = alerts.filter(
    ({ resolution, condition }) => resolution !== 'rating-action' && callsForReview(condition),
  );
  const [first] = serious;
  if (!first || !lastReviewOf(view)) return [];
  return [
    {
      occasion: open.find((occasion) => occasion.startsWith('alert:')) ?? `alert:${first.id}`,
      reason: 'alert',
      summary:
        first.condition.summary + (serious.length > 1 ? ` Serious alerts open: ${serious.length}.` : ''),
      priority: 'high',
      dueDate: addDays(view.today, POLICY.urgentReviewDays),
    },
  ];
}

function adHoc(reason: ReviewReason, date: IsoDate, summary: string): DueReview[] {
  return [
    {
      occasion: `${reason}:${date}`,
      reason,
      summary,
      priority: 'normal',
      dueDate: addDays(date, POLICY.adHocReviewDays),
    },
  ];
}

function launch({ view }: ReviewContext): DueReview[] {
  const first = view.history.find(({ report, preliminary }) => report && !preliminary);
  if (!first || view.ended || !view.items.some(({ preliminary }) => preliminary)) return [];
  return adHoc(
    'launch',
    first.date,
    `It has launched, with a first report as of ${first.date}. The preliminary rating needs a final one.`,
  );
}

const monitorsSince = ({ items }: SubjectView): IsoDate[] =>
  items.flatMap(({ monitor }) => monitor?.since ?? []).sort();

/** When each Monitor will have lasted long. A review that keeps it starts the count again. */
export const reviewDates = (view: SubjectView): IsoDate[] =>
  view.items
    .flatMap(({ monitor, reviewedOn = lastReviewOf(view) ?? '' }) =>
      monitor
        ? [addDays(monitor.since > reviewedOn ? monitor.since : reviewedOn, POLICY.longMonitorDays)]
        : [],
    )
    .sort();

function longMonitor({ view }: ReviewContext): DueReview[] {
  const [since] = monitorsSince(view);
  const [long] = reviewDates(view);
  if (!long || long > view.today || view.ended) return [];
  return adHoc('long-monitor', long, `On Monitor since ${since}. Decide the rating, or remove the Monitor.`);
}

function restrictionLifted({ view }: ReviewContext): DueReview[] {
  const [liftedOn, last] = [view.restriction?.liftedOn, lastReviewOf(view)];
  if (!liftedOn || !last || last >= liftedOn || view.ended) return [];
  return adHoc(
    'restriction-lifted',
    liftedOn,
    `Redemptions were restored on ${liftedOn}. That upgrades nothing by itself.`,
  );
}

function closed({ view }: ReviewContext): DueReview[] {
  const { status, asOf } = view.assessment ?? {};
  if (status !== 'closed' || !asOf || !lastReviewOf(view)) return [];
  return adHoc('closed', asOf, `It had closed by ${asOf}, and its rating has not been withdrawn.`);
}

const REVIEW_RULES = [annual, seriousAlerts, launch, longMonitor, restrictionLifted, closed, newParameters];

/** The reviews that the subject is owed now. */
export const reviewsDue = (context: ReviewContext): DueReview[] =>
  REVIEW_RULES.flatMap((rule) => rule(context));
