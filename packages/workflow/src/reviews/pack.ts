import { addMonths, type IsoDate } from '@notchwatch/events';
import { found, todayOn, zoneOf } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import {
  ACTION_EVENTS,
  decisionEventsOf,
  decisionsOn,
  recommendationsFor,
  viewOf,
  type SubjectState,
} from '@notchwatch/surveillance';
import { listAlerts } from '../alerts/list-alerts.ts';
import { listApprovals } from '../approvals/list-approvals.ts';
import { auditEntries } from '../audit/read-trail.ts';
import { showPerformance } from '../book/performance.ts';
import { showSubject } from '../book/subjects.ts';
import type { Context } from '../context.ts';
import { startOf } from '../fields.ts';
import { peers } from '../questions/peers.ts';
import { ratingActionJson } from '../rating-actions/list-actions.ts';
import { lastDecision, lastReviewOf } from './decision.ts';
import { listReviews } from './reviews.ts';

const CHARTED_POINTS = 24;

/** The assessments to chart, and the one to compare with: that of the last review or, failing that, the first since. */
async function pastOf({ database }: Context, state: SubjectState, today: IsoDate) {
  const review = lastReviewOf(state, today);
  const scored = state.history.filter(({ status }) => status === 'scored');
  const point = scored.findLast(({ date }) => review && date <= review.date) ?? scored[0];
  const charted = state.history.slice(-CHARTED_POINTS);
  const ids = [review, point, ...charted].flatMap((one) => one?.assessmentId ?? []);
  const stored = await store.loadRecordedAssessments(database, ids);
  const assessmentOf = (id?: string) =>
    stored.find((run) => run.id === id && run.subjectId === state.subjectId && run.status === 'scored')
      ?.assessment;
  return {
    lastReview: review && {
      date: review.date,
      assessment: assessmentOf(review.assessmentId) ?? assessmentOf(point?.assessmentId),
    },
    charted: charted.map(({ date, assessmentId }) => ({ date, assessment: assessmentOf(assessmentId) })),
  };
}

/** All that a review of one subject needs. */
export async function gatherPack(context: Context, subjectId: string, madeBy: string) {
  const { database } = context;
  const today = todayOn(context.clock);
  const [{ assessment, history, ...subject }, [loaded], reviews, approvals, entries, trail] =
    await Promise.all([
      showSubject(context, subjectId),
      database.transaction((sql) => store.lockSubjects(sql, [subjectId])),
      listReviews(context, { subjectId, status: 'open' }),
      listApprovals(context, { subjectId, status: 'pending' }),
      auditEntries(context, { subjectId, except: ['alert.updated'], order: 'asc' }),
      store.auditHead(database),
    ]);
  const { state } = found(loaded, `subject ${subjectId}`);
  const proposals = approvals.items.filter(({ stale }) => !stale);
  const { before, ...decision } = lastDecision(state, {
    today,
    assessmentId: subject.assessmentId,
    reviews: reviews.items,
    isProposed: proposals.length > 0,
  });
  const past = await pastOf(context, before, today);
  const [since = ''] = [addMonths(today, -12), past.lastReview?.date ?? today].sort();
  const alerts = await listAlerts(context, { subjectId, liveOrSince: startOf(context.clock, since) });
  const actedOn = decisionEventsOf(state.events).map(({ effectiveDate }) => effectiveDate);
  const isDeal = subject.kind === 'deal';
  return {
    subject,
    assessment: assessment ?? undefined,
    history,
    ...recommendationsFor(viewOf(before, today)),
    proposals,
    decision,
    ...past,
    /** The ratings in force from each day on which they may have changed. */
    ratingHistory: [...new Set(actedOn)]
      .filter((date) => date <= today)
      .map((date) => ({ date, ratings: decisionsOn(state.events, date).ratings })),
    performance: isDeal ? await showPerformance(context, subjectId) : undefined,
    peers: isDeal ? await peers({ sql: database, today }, { subjectId, among: 'originator' }) : undefined,
    reviews: reviews.items,
    /** Those of the last twelve months or since the last review, whichever is longer, and any that still hold. */
    alerts: alerts.items,
    /** Entries on those alerts in which someone wrote a note. A rating action's words are with the actions. */
    notes: entries.items.filter(
      ({ alertId, note, type, traceId }) => alertId && note && !(type === 'alert.resolved' && traceId),
    ),
    actions: entries.items
      .filter(({ type }) => ACTION_EVENTS.some((action) => action === type))
      .map(ratingActionJson)
      .reverse(),
    madeBy,
    today,
    timeZone: zoneOf(context.clock),
    trail,
  };
}
export type Pack = Awaited<ReturnType<typeof gatherPack>>;
