import { randomUUID } from 'node:crypto';
import { field, traitsOf, type DomainEvent, type EventType } from '@notchwatch/events';
import { CodedError, found, todayOn } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { z } from 'zod';
import { touchesRating } from './check-sender.ts';
import type { IngestingContext, Sender } from './ingestion.ts';
import { loadNamed } from './list-loads.ts';

export const retractionBody = z.strictObject({
  reason: field.note.refine((text) => text.trim() !== '', 'must say why'),
});

export const retractionSchema = z.object({
  traceId: z.string(),
  retracted: z.number().describe('how many events'),
  keptForOtherLoads: z.number().describe('events that stay, because another load brought them too'),
  keptRatingActions: z.number().describe('rating actions, which only another rating action changes'),
  subjects: z.array(z.string()).describe('those that are rescored'),
});
export type RetractionJson = z.infer<typeof retractionSchema>;

interface Request extends z.infer<typeof retractionBody> {
  /** Answer only when rescoring and alerts are done. */
  readonly wait?: boolean;
}

const NOT_THIS_WAY = 'A rating action is not undone. Take another, which puts the rating right and says why.';

/** What it took an admin to send, it takes an admin to retract. */
async function checkRetractor(
  sql: store.Sql,
  events: readonly DomainEvent[],
  { role }: Sender,
): Promise<void> {
  if (role === 'admin') return;
  const adoption = events.find(({ type }) => type.endsWith('.adopted'));
  if (adoption)
    throw new CodedError(
      'role-not-allowed',
      `Retracting ${adoption.type} changes the whole book, which takes an admin.`,
    );
  if (events.some(touchesRating) && (await store.loadSettings(sql)).requireApproval)
    throw new CodedError(
      'role-not-allowed',
      'This would retract a registration that sets a rating. While rating actions need a second person, that takes an admin.',
    );
}

/**
 * Among equals the later arrival stands. An event that stays only because a later load repeated it would have arrived
 * with that load, so it is recorded again if that puts it after its rivals.
 */
async function keepArrivalOrder(
  sql: store.Sql,
  append: store.Append,
  staying: readonly number[],
): Promise<void> {
  if (staying.length === 0) return;
  const events = await store.loadWithoutRows(sql, staying);
  const rivals = await store.rivalsOf(
    sql,
    events.map((event) => ({ sequence: event.sequence, event })),
  );
  const contested = events.flatMap(({ sequence, revision = 0 }) => {
    const equals = rivals.get(sequence)?.filter((rival) => rival.revision === revision) ?? [];
    return equals.some(({ outranks }) => outranks) ? [{ sequence, revision, equals }] : [];
  });
  if (contested.length === 0) return;
  const loads = await store.firstLoadsOf(
    sql,
    contested.flatMap((one) => [one, ...one.equals].map(({ sequence }) => sequence)),
  );
  const arrival = ({ sequence }: store.Rank) => loads.get(sequence) ?? Infinity;
  const cameLast = contested.filter((one) =>
    one.equals.every(
      (rival) => arrival(rival) < arrival(one) || (arrival(rival) === arrival(one) && !rival.outranks),
    ),
  );
  await store.creditCopies(sql, await store.putBack(sql, append, cameLast));
}

/** All of it commits together, so a crash leaves the events either all retracted or all as they were. */
async function retract(
  { database, clock, ingestion }: IngestingContext,
  sender: Sender,
  { reason, wait }: Request,
  choose: (sql: store.Sql, now: Date) => Promise<store.LoadContents & { loadId?: string }>,
): Promise<RetractionJson> {
  const traceId = randomUUID();
  const { marked, alone, shared, actions } = await database.transaction(async (sql) => {
    await store.lockForRetraction(sql);
    const now = clock();
    const { loadId, ...contents } = await choose(sql, now);
    const append = store.openAppend(sql, traceId, now, sender.name);
    const request = { sequences: contents.alone, today: todayOn(clock), by: sender.name, reason, loadId };
    await checkRetractor(sql, await append.retract(request), sender);
    await keepArrivalOrder(sql, append, contents.shared);
    return { ...contents, marked: await append.finish() };
  });
  if (wait) await ingestion.waitFor(marked, traceId);
  return {
    traceId,
    retracted: alone.length,
    keptForOtherLoads: shared.length,
    keptRatingActions: actions.length,
    subjects: marked.map(({ subjectId }) => subjectId),
  };
}

/** Retracts the events that no other load brought, except rating actions. */
export const undoLoad = (context: IngestingContext, sender: Sender, id: string, request: Request) =>
  retract(context, sender, request, async (sql, now) => {
    const { id: loadId, undoneAt, undoneBy } = await loadNamed(sql, id);
    if (undoneAt)
      throw new CodedError('wrong-state', `Load ${loadId} has been undone already, by ${undoneBy}.`);
    const contents = await store.contentsOfLoad(sql, loadId);
    if (contents.actions.length > 0 && contents.alone.length + contents.shared.length === 0)
      throw new CodedError('action-refused', `Load ${loadId} holds only rating actions. ${NOT_THIS_WAY}`);
    await store.markUndone(sql, loadId, sender.name, request.reason, now);
    return { ...contents, loadId };
  });

/** Retracts one event, whichever loads brought it. */
export async function retractEvent(
  context: IngestingContext,
  sender: Sender,
  sequence: string,
  request: Request,
) {
  const { type, source } = found(await store.findEvent(context.database, sequence), `event ${sequence}`);
  if (traitsOf(type as EventType).action || store.isPassedOn(source))
    throw new CodedError('action-refused', NOT_THIS_WAY);
  if (traitsOf(type as EventType).derived)
    throw new CodedError('action-refused', "It follows from funds' reports. Retract the report instead.");
  if (type === store.RETRACTION)
    throw new CodedError(
      'action-refused',
      'A retraction is not retracted. Send the file again with --replace.',
    );
  return retract(context, sender, request, async (sql) => {
    const alone = await store.sameFactAs(sql, sequence);
    if (!alone.includes(Number(sequence)))
      throw new CodedError('wrong-state', `Event ${sequence} has been retracted already.`);
    return { alone, shared: [], actions: [] };
  });
}
