import { randomUUID } from 'node:crypto';
import {
  contentDigest,
  field,
  parseEvent,
  describeProblem,
  type DomainEvent,
  type EventType,
} from '@notchwatch/events';
import { CodedError, found, todayOn } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { viewOf, type SubjectView } from '@notchwatch/surveillance';
import { z } from 'zod';
import { alertSchema, listAlerts } from '../alerts/list-alerts.ts';
import type { Context } from '../context.ts';
import { untilCaughtUp } from '../rating-actions/record-action.ts';

export const mendBody = z.strictObject({ reason: field.note.optional() });

export const mendResult = z.object({
  subjectId: z.string().describe('the subject to look at next'),
  summary: z.string(),
  notes: z.array(z.string()).describe('what else follows from it'),
  closedAlerts: z.array(alertSchema),
  openedAlerts: z.array(alertSchema),
  pending: z.boolean().describe('rescoring is still under way, so more alerts may open or close'),
});
export type MendJson = z.infer<typeof mendResult>;

/** What a use case decides to record. */
export interface Mend {
  readonly type: EventType;
  /** The event's data, but for who made it. */
  readonly data: { readonly subjectId: string; readonly reason?: string; readonly [field: string]: unknown };
  readonly summary: string;
  readonly notes?: readonly string[];
  /** The subject to look at next, if it is another. */
  readonly next?: string;
  /** Why the subject leaves the book. Its alerts and reviews close in the same commit. */
  readonly leaves?: 'archived' | 'merged';
}

export interface Mending {
  readonly sql: store.Sql;
  /** One of the subjects that were locked. */
  readonly view: (subjectId: string) => SubjectView;
  /** Stores another event with the mend, and returns its sequence number. */
  readonly add: (event: DomainEvent) => Promise<number>;
}

/** Refuses what the event's schema would. */
export function validEvent(input: object): DomainEvent {
  // With an id of its own, a mend that is made, reversed and made again on one day is not taken for a repeat.
  const parsed = parseEvent({ id: randomUUID(), ...input });
  if ('event' in parsed) return parsed.event;
  throw new CodedError('value-refused', parsed.problems.map(describeProblem).join('; '));
}

/** A rating action that waits for approval rests on the subject as it is. */
export async function requireNoProposal(sql: store.Sql, subjectId: string): Promise<void> {
  if (await store.hasPendingApproval(sql, subjectId))
    throw new CodedError(
      'wrong-state',
      `A rating action on ${subjectId} is waiting for approval. Approve or reject it first.`,
    );
}

/** Such as "AA(fp)", or "A: AAA, B: BBB". Empty with no rating in force. */
export const ratingsText = ({ decisions }: SubjectView): string =>
  decisions.ratings
    .flatMap(({ trancheId, rating }) => (rating ? (trancheId ? `${trancheId}: ${rating}` : rating) : []))
    .join(', ');

async function record(
  sql: store.Sql,
  { actor, now, today }: { actor: string; now: Date; today: string },
  ids: readonly string[],
  decide: (mending: Mending) => Promise<Mend>,
): Promise<Mend & { marked: store.SubjectVersion[]; closedAlerts: string[] }> {
  const traceId = randomUUID();
  await store.lockForLearning(sql);
  const locked = await store.lockSubjects(sql, ids);
  const append = store.openAppend(sql, traceId, now);
  const add = async (event: DomainEvent) => {
    const [stored] = await append.add([{ event, source: `mended by ${actor}` }]);
    return found(stored?.sequence, `event ${stored?.id}`);
  };
  const view = (id: string) =>
    viewOf(
      found(
        locked.find(({ state }) => state.subjectId === id && !state.retracted),
        `subject ${id}`,
      ).state,
      today,
    );

  const mend = await decide({ sql, view, add });
  const {
    type,
    summary,
    leaves,
    data: { subjectId, reason },
  } = mend;
  const event = validEvent({ type, effectiveDate: today, data: { ...mend.data, by: actor } });
  await add(event);

  const closings: store.AuditDraft[] = [];
  const closedAlerts = leaves ? await store.noteResolution(sql, subjectId, leaves, actor) : [];
  if (leaves) {
    const left = (await store.lockSubjects(sql, [subjectId])).map((subject) => ({ ...subject, traceId }));
    for (const entry of await store.reconcileSubjects(sql, left, { now, today })) {
      const data = { ...entry.data, note: [summary, reason].filter(Boolean).join(' ') };
      const wasOpen = closedAlerts.includes(entry.alertId ?? '');
      closings.push({ ...entry, type: wasOpen ? 'alert.resolved' : entry.type, actor, data });
    }
  }
  const marked = await append.finish();
  const data = { ...event.data, summary, closedAlerts, eventId: event.id, digest: contentDigest(event) };
  await store.appendAudit(sql, [{ type, actor, subjectId, traceId, data }, ...closings], now);
  return { ...mend, marked, closedAlerts };
}

/**
 * Locks the subjects, records what `decide` answers as an event and on the audit trail, and waits for the rescoring.
 * The answer says which alerts closed and which opened.
 */
export async function mendSubjects(
  context: Context,
  actor: string,
  subjectIds: readonly string[],
  decide: (mending: Mending) => Promise<Mend>,
): Promise<MendJson> {
  const { database, clock } = context;
  const settle = (ids: Iterable<string>) => Promise.all([...ids].map((id) => untilCaughtUp(database, id)));
  const unresolved = async (ids: Iterable<string>) => {
    const pages = [...ids].map((subjectId) => listAlerts(context, { subjectId, status: 'unresolved' }));
    return (await Promise.all(pages)).flatMap(({ items }) => items);
  };
  const touched = new Set([...subjectIds, ...(await store.survivorsOf(database, subjectIds))]);
  await settle(touched);
  const before = await unresolved(touched);

  const {
    marked,
    closedAlerts,
    summary,
    notes = [],
    next,
    data,
  } = await database.transaction((sql) =>
    record(sql, { actor, now: clock(), today: todayOn(clock) }, subjectIds, decide),
  );
  await settle(marked.map(({ subjectId }) => subjectId));
  const after = await unresolved(touched.add(next ?? data.subjectId));
  const closed = before.filter(({ id }) => !after.some((alert) => alert.id === id));
  return {
    subjectId: next ?? data.subjectId,
    summary,
    notes: [...notes],
    closedAlerts: (await listAlerts(context, { ids: [...closedAlerts, ...closed.map(({ id }) => id)] }))
      .items,
    openedAlerts: after.filter(({ id }) => !before.some((alert) => alert.id === id)),
    pending: (await store.stillBehind(database, marked)).length > 0,
  };
}
