import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { IsoDate } from '@notchwatch/events';
import { CodedError, found } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import {
  cannotConclude,
  describeAction,
  ruleOn,
  mostSerious,
  revised,
  SURVEILLED_EVENTS,
  viewOf,
  type ActionEvent,
  type RatingInput,
  type RatingRequest,
  type SubjectView,
} from '@notchwatch/surveillance';
import { requireInBook } from '../mending/in-book.ts';

const PATIENCE_MS = 5000;
const PAUSE_MS = 20;

/** Gives the pipeline a moment to finish with a subject. If it does not, whoever locks the subject finds it stale. */
export async function untilCaughtUp(sql: store.Sql, subjectId: string): Promise<void> {
  for (const start = Date.now(); Date.now() - start < PATIENCE_MS; await sleep(PAUSE_MS)) {
    if (!(await store.isBehind(sql, subjectId))) return;
  }
}

export interface SubjectToRate {
  readonly subject: store.LockedSubject;
  readonly view: SubjectView;
}

/** Locks a subject for a decision, which must rest on the assessment in force with no facts waiting. */
export async function lockForDecision(
  sql: store.Sql,
  subjectId: string,
  assessmentId: string | null,
  today: IsoDate,
): Promise<SubjectToRate> {
  const subject = found((await store.lockSubjects(sql, [subjectId]))[0], `subject ${subjectId}`);
  const view = viewOf(subject.state, today);
  requireInBook(view);
  if (subject.stale)
    throw new CodedError(
      'rescore-pending',
      `New facts about ${subjectId} are waiting to be scored. Look again when they have been.`,
    );
  if (subject.assessmentId !== assessmentId) {
    const { outcome, status } = subject.state.assessment ?? {};
    throw new CodedError(
      'assessment-replaced',
      `The decision rests on assessment ${assessmentId ?? 'none'}, but ${subject.assessmentId ?? 'none'} is in force, indicating ${outcome ?? status ?? 'nothing'}. Look at it first.`,
    );
  }
  return { subject, view };
}

export function requestOf(input: RatingInput): RatingRequest {
  const action = input.action ?? mostSerious(input.tranches ?? []);
  if (!action)
    throw new CodedError('invalid-request', 'action: give one, or a decision for each of the tranches');
  return { ...input, action };
}

export interface CheckedAction extends SubjectToRate {
  readonly request: RatingRequest;
  readonly events: readonly ActionEvent[];
  readonly summary: string;
}

/** Checks a request against the ratings in force, and refuses it if it does not fit. */
export function checkAction({ subject, view }: SubjectToRate, request: RatingRequest): CheckedAction {
  if (request.reviewId) {
    const review = subject.reviews.find(({ id }) => id === request.reviewId);
    if (!review)
      throw new CodedError('wrong-state', `Review ${request.reviewId} is not open on ${view.subjectId}.`);
    const why = cannotConclude(request, review.reason);
    if (why) throw new CodedError('action-refused', why);
  }
  const ruling = ruleOn(view, request);
  if ('refusal' in ruling) throw new CodedError('action-refused', ruling.refusal);
  return {
    subject,
    view,
    request,
    events: ruling.events,
    summary: ruling.events.map(describeAction).join(' '),
  };
}

/** Approving the action on one tranche may have concluded the review that the action on another names too. */
export function checkProposal(rated: SubjectToRate, request: RatingRequest): CheckedAction {
  const reviewId = rated.subject.reviews.find(({ id }) => id === request.reviewId)?.id;
  return checkAction(rated, { ...request, reviewId });
}

export interface ActionEffects {
  readonly resolvedAlerts: string[];
  readonly completedReviews: string[];
}

/** Records the action, resolves its alerts and closes its reviews, in the caller's transaction. Commit next. */
export async function recordAction(
  sql: store.Sql,
  { subject, view, request, events, summary }: CheckedAction,
  people: { readonly by: string; readonly approvedBy?: string },
  now: Date,
  also: readonly store.AuditDraft[] = [],
): Promise<ActionEffects> {
  const { subjectId, today } = view;
  const traceId = randomUUID();
  const stamp = { ...people, assessmentId: subject.assessmentId ?? undefined };
  const append = store.openAppend(sql, traceId, now);
  await append.add(
    revised(subject.state, events, today).map((event) => ({
      event: { ...event, data: { ...event.data, ...stamp } } as ActionEvent,
      source: 'rating action',
    })),
  );

  const state = {
    ...subject.state,
    events: await store.loadSubjectEvents(sql, [subjectId], SURVEILLED_EVENTS),
  };
  const entries = await store.reconcileSubjects(
    sql,
    [{ ...subject, state, traceId }],
    { now, today },
    { request, actor: people.by, summary },
  );
  await append.finish();
  await store.appendAudit(sql, [...also, ...entries], now);
  const idsOf = (type: string) =>
    entries.flatMap(({ data, ...entry }) => (entry.type === type && 'id' in data ? [String(data.id)] : []));
  return { resolvedAlerts: idsOf('alert.resolved'), completedReviews: idsOf('review.completed') };
}
