import {
  canonicalJson,
  contentDigest,
  recordInMemory,
  subjectIdOf,
  type DomainEvent,
  type Problem,
  type RecordedEvent,
} from '@notchwatch/events';
import { groupBy } from '@notchwatch/methodologies';
import type { Reading } from '@notchwatch/readers';
import * as store from '@notchwatch/store';
import { DECISION_EVENTS, decisionsOn } from '@notchwatch/surveillance';
import { refuse } from './check-files.ts';
import type { Sender } from './ingestion.ts';

const END_OF_TIME = '9999-12-31';
/** These say that the workflow checked the action, so only the workflow writes them. */
const VOUCHED = ['approvedBy', 'assessmentId', 'reviewId', 'action', 'previousRating'];

const RATING_FIELDS = ['assignedRating', 'indicatedOutcome', 'preliminary', 'lastReviewDate'];

export const touchesRating = (event: DomainEvent): boolean =>
  event.type === 'subject.registered'
    ? RATING_FIELDS.some((name) => name in event.data)
    : DECISION_EVENTS.some((type) => type === event.type);

/** A registration that only restates the rating in force, as when a book is loaded again, decides nothing. */
function decides(event: DomainEvent, stored: readonly RecordedEvent[], today: string): boolean {
  if (stored.some(({ id }) => id === (event.id ?? contentDigest(event)))) return false;
  // One dated ahead would undo whatever is decided before then.
  if (event.type !== 'subject.registered' || event.effectiveDate > today) return true;
  const after = [...stored, ...recordInMemory([event], Number.MAX_SAFE_INTEGER)];
  const ratings = (events: readonly RecordedEvent[], date: string) =>
    canonicalJson(decisionsOn(events, date).ratings);
  const dates = [today, END_OF_TIME, ...after.map(({ effectiveDate }) => effectiveDate)];
  return dates.some((date) => ratings(stored, date) !== ratings(after, date));
}

function objection(
  event: DomainEvent,
  stored: readonly RecordedEvent[],
  { name, role }: Sender,
  requireApproval: boolean,
): Pick<Problem, 'code' | 'column' | 'message'> | undefined {
  if (role !== 'analyst' && role !== 'admin')
    return {
      code: 'judgement-refused',
      column:
        event.type === 'subject.registered'
          ? RATING_FIELDS.flatMap((name) => (name in event.data ? [`data.${name}`] : [])).join(', ')
          : 'type',
      message: `sets or changes a rating, which takes an analyst or an admin; ${name} may only send facts`,
    };
  const vouched = VOUCHED.find((field) => field in event.data);
  if (vouched)
    return {
      column: `data.${vouched}`,
      message: 'is filled in when a rating action is taken here, and cannot be sent in',
    };
  if ('by' in event.data && event.data.by && store.loginOf(event.data.by) !== store.loginOf(name))
    return {
      column: 'data.by',
      message: `names someone else; leave it out, and the action is recorded as ${name}'s`,
    };
  if (!requireApproval) return undefined;
  const neverRated = decisionsOn(stored, END_OF_TIME).ratings.length === 0;
  return role === 'admin' && neverRated
    ? undefined
    : {
        message:
          'changes a rating, which needs a second person: propose it as a rating action. Only an admin may load ratings, and only for subjects that have had none',
      };
}

/** Refuses a file whose decisions its sender may not make, or may not make alone. */
export async function checkSender(
  sql: store.Sql,
  reading: Reading,
  sender: Sender,
  today: string,
): Promise<Reading> {
  const adoption = reading.events.findIndex(({ type }) => type === 'parameters.adopted');
  if (adoption >= 0 && sender.role !== 'admin') {
    const message = "changes a methodology's parameters for the whole book, which takes an admin";
    return refuse(reading, [
      { severity: 'error', code: 'not-allowed', row: reading.eventRows?.[adoption], message },
    ]);
  }
  const ruling = reading.events.findIndex(({ type }) => type === 'obligors.decided');
  if (ruling >= 0 && sender.role !== 'analyst' && sender.role !== 'admin') {
    const message = 'decides who an obligor is, which takes an analyst or an admin';
    return refuse(reading, [
      { severity: 'error', code: 'not-allowed', row: reading.eventRows?.[ruling], message },
    ]);
  }
  const subjectIds = reading.events.filter(touchesRating).flatMap((event) => subjectIdOf(event) ?? []);
  if (subjectIds.length === 0) return reading;
  const { requireApproval } = await store.loadSettings(sql);
  const bySubject = groupBy(await store.loadSubjectEvents(sql, subjectIds, DECISION_EVENTS), subjectIdOf);

  const problems = reading.events.flatMap((event, index): Problem[] => {
    const stored = bySubject.get(subjectIdOf(event)) ?? [];
    const problem =
      touchesRating(event) &&
      decides(event, stored, today) &&
      objection(event, stored, sender, requireApproval);
    return problem
      ? [{ severity: 'error', code: 'not-allowed', row: reading.eventRows?.[index], ...problem }]
      : [];
  });
  return problems.length > 0 ? refuse(reading, problems) : reading;
}
