import { addDays, addMonths, type IsoDate } from '@notchwatch/events';
import { listOf } from '@notchwatch/methodologies';
import { newParameters } from './adoption-reviews.ts';
import { SEVERITIES, type AlertKind, type Condition } from './condition.ts';
import { driftsOf } from './drift.ts';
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
  /** It moves only with the policy. */
  readonly dueDate: IsoDate;
  /** The day from which its period runs, where the occasion does not say. */
  readonly calledOn?: IsoDate | null;
  /** When to announce that it is near. */
  readonly noticeOn?: IsoDate | null;
  /** For one that may not lapse: names the last review before it, so that any later one is known to have held it. */
  readonly keptSince?: string | null;
}

export interface ReviewContext {
  readonly view: SubjectView;
  readonly alerts: readonly LiveAlert[];
  readonly open: readonly Pick<DueReview, 'occasion' | 'summary' | 'keptSince' | 'calledOn'>[];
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
  const dueDate = addMonths(last, view.policy.annualReviewMonths);
  return [
    {
      occasion: `annual:${last}`,
      reason: 'annual',
      summary: `Annual review; the last was on ${last}.${seasoningNote(view)}`,
      priority: 'normal',
      dueDate,
      noticeOn: addDays(dueDate, -view.policy.annualReviewNoticeDays),
    },
  ];
}

export const callsForReview = ({ severity, kind, mutedBy }: Condition): boolean =>
  !mutedBy && (severity === 'critical' || kind === 'significant-change');

/** Gravest first. What has happened comes before the advice that follows from it, and any other kind comes last. */
const CAUSES: readonly AlertKind[] = [
  'redemption-gate',
  'scorecard-drift',
  'covenant-breach',
  'party-deterioration',
  'monitor-placement',
];

function gravestFirst({ condition: a }: LiveAlert, { condition: b }: LiveAlert): number {
  const place = ({ kind }: Condition) => (CAUSES.includes(kind) ? CAUSES.indexOf(kind) : CAUSES.length);
  return (
    SEVERITIES.indexOf(b.severity) - SEVERITIES.indexOf(a.severity) ||
    place(a) - place(b) ||
    (a.kind === b.kind ? b.gravity - a.gravity : a.kind.localeCompare(b.kind))
  );
}

/** The first significant change that a report has shown since the last review, and that later ones no longer show. */
function passedChange({ history, items }: SubjectView): { date: IsoDate; message: string } | undefined {
  const reviewedOn =
    items
      .flatMap((item) => item.reviewedOn ?? [])
      .sort()
      .at(-1) ?? '';
  const points = history.filter(({ status }) => status !== 'refused');
  const shows = (at: number, code: string) => points.at(at)?.changes?.some((change) => change.code === code);
  return points
    .flatMap(({ date, changes = [] }, at) =>
      changes
        .filter(({ code }) => date > reviewedOn && !(at > 0 && shows(at - 1, code)) && !shows(-1, code))
        .map(({ message }) => ({ date, message: `As of ${date}: ${message}` })),
    )
    .at(0);
}

/**
 * One review covers all of a subject's serious alerts. Resolving them by hand does not stand in for it. It lapses when
 * they clear, unless a significant change is among them: that review stays until someone holds it (JCR section 4).
 */
function seriousAlerts({ view, alerts, open }: ReviewContext): DueReview[] {
  const last = lastReviewOf(view);
  if (!last || view.ended) return [];
  const serious = alerts.filter(
    ({ resolution, reviewed, condition }) =>
      resolution !== 'rating-action' && !reviewed && callsForReview(condition),
  );
  const [first, passed] = [serious.toSorted(gravestFirst)[0], passedChange(view)];
  const opened = open.find(({ occasion }) => occasion.startsWith('alert:'));
  const lastReview = `${last} ${view.decisionCount}`;
  const kept = opened?.keptSince === lastReview ? opened : undefined;
  const more = serious.length > 1 ? ` Serious alerts open: ${serious.length}.` : '';
  const summary = first ? first.condition.summary + more : (kept?.summary ?? passed?.message);
  if (!summary) return [];
  const stays = kept ?? serious.some(({ condition }) => condition.kind === 'significant-change');
  const calledOn = opened?.calledOn ?? view.today;
  return [
    {
      occasion: opened?.occasion ?? `alert:${first?.id ?? passed?.date}`,
      reason: 'alert',
      summary,
      priority: 'high',
      dueDate: addDays(calledOn, view.policy.urgentReviewDays),
      calledOn,
      keptSince: stays ? lastReview : undefined,
    },
  ];
}

function adHoc(view: SubjectView, reason: ReviewReason, date: IsoDate, summary: string): DueReview[] {
  return [
    {
      occasion: `${reason}:${date}`,
      reason,
      summary,
      priority: 'normal',
      dueDate: addDays(date, view.policy.adHocReviewDays),
    },
  ];
}

function launch({ view }: ReviewContext): DueReview[] {
  const first = view.history.find(({ report, preliminary }) => report && !preliminary);
  if (!first || view.ended || !view.items.some(({ preliminary }) => preliminary)) return [];
  return adHoc(
    view,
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
        ? [addDays(monitor.since > reviewedOn ? monitor.since : reviewedOn, view.policy.longMonitorDays)]
        : [],
    )
    .sort();

function longMonitor({ view }: ReviewContext): DueReview[] {
  const [since] = monitorsSince(view);
  const [long] = reviewDates(view);
  if (!long || long > view.today || view.ended) return [];
  return adHoc(
    view,
    'long-monitor',
    long,
    `On Monitor since ${since}. Decide the rating, or remove the Monitor.`,
  );
}

function restrictionLifted({ view }: ReviewContext): DueReview[] {
  const [liftedOn, last] = [view.restriction?.liftedOn, lastReviewOf(view)];
  if (!liftedOn || !last || last >= liftedOn || view.ended) return [];
  return adHoc(
    view,
    'restriction-lifted',
    liftedOn,
    `Redemptions were restored on ${liftedOn}. That upgrades nothing by itself.`,
  );
}

function closed({ view }: ReviewContext): DueReview[] {
  const { status, asOf } = view.assessment ?? {};
  if (status !== 'closed' || !asOf || !lastReviewOf(view)) return [];
  return adHoc(view, 'closed', asOf, `It had closed by ${asOf}, and its rating has not been withdrawn.`);
}

const REVIEW_RULES = [annual, seriousAlerts, launch, longMonitor, restrictionLifted, closed, newParameters];

/** The reviews that the subject is owed now. */
export const reviewsDue = (context: ReviewContext): DueReview[] =>
  context.view.inBook ? REVIEW_RULES.flatMap((rule) => rule(context)) : [];
