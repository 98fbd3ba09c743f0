import { field } from '@notchwatch/events';
import { CodedError, found, todayOn } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { z } from 'zod';
import { audited, type Context } from '../context.ts';

const note = field.note.optional();

/** What can be done to an alert, and what each takes. */
export const ALERT_OPERATIONS = {
  acknowledge: z.strictObject({ operation: z.literal('acknowledge'), note }),
  assign: z.strictObject({
    operation: z.literal('assign'),
    owner: field.name.nullable().describe("null hands it back to the subject's owner"),
    note,
  }),
  comment: z.strictObject({ operation: z.literal('comment'), note: field.note }),
  snooze: z.strictObject({ operation: z.literal('snooze'), until: field.isoDate, reason: field.note }),
  resolve: z.strictObject({ operation: z.literal('resolve'), note }),
  reopen: z.strictObject({ operation: z.literal('reopen'), note }),
};
export type AlertOperation = z.infer<(typeof ALERT_OPERATIONS)[keyof typeof ALERT_OPERATIONS]>;

const PAST_TENSE = {
  acknowledge: 'acknowledged',
  assign: 'assigned',
  comment: 'commented',
  snooze: 'snoozed',
  resolve: 'resolved',
  reopen: 'reopened',
} as const;

function objection(
  { id, status, version, holds }: store.LockedAlert,
  seen: number | undefined,
  { operation }: AlertOperation,
): CodedError | undefined {
  const wrongState = (why: string) => new CodedError('wrong-state', why);
  if (operation === 'comment') return undefined;
  if (seen !== version)
    return new CodedError(
      'changed-since-read',
      `Alert ${id} has changed since you read it, and is now ${status}. Read it again.`,
    );
  if (operation === 'reopen') {
    if (!holds) return wrongState(`The condition of alert ${id} no longer holds.`);
    return status === 'open' ? wrongState(`Alert ${id} is already open.`) : undefined;
  }
  return status === 'resolved' ? wrongState(`Alert ${id} is resolved.`) : undefined;
}

function changeFor(request: AlertOperation): Pick<store.AlertHandling, 'owner' | 'status' | 'snoozedUntil'> {
  if (request.operation === 'comment') return {};
  if (request.operation === 'assign') return { owner: request.owner };
  if (request.operation === 'snooze') return { status: 'snoozed', snoozedUntil: request.until };
  return { status: request.operation === 'reopen' ? 'open' : PAST_TENSE[request.operation] };
}

/** Does one thing to some alerts: to all of them or, if one has changed since it was read, to none. */
export async function handleAlerts(
  context: Context,
  actor: string,
  seen: readonly { readonly id: string; readonly version?: number }[],
  request: AlertOperation,
): Promise<void> {
  const { clock } = context;
  if (request.operation === 'snooze' && request.until <= todayOn(clock))
    throw new CodedError('value-refused', `until: must be after today, ${todayOn(clock)}`);
  const ids = seen.map(({ id }) => id);
  const text = request.operation === 'snooze' ? request.reason : request.note;
  await audited(context, actor, async (sql, audit) => {
    // A rating action no longer answers an alert that is reopened, so it may call for a review again.
    if (request.operation === 'reopen') await store.recheckSubjectsOf(sql, ids, todayOn(clock));
    // Vouching for a suspect report frees the alerts that it was not allowed to clear.
    if (request.operation === 'resolve')
      await store.recheckSubjectsOf(sql, await store.suspectAmong(sql, ids), todayOn(clock));
    const locked = new Map((await store.lockAlerts(sql, ids)).map((row) => [BigInt(row.id), row]));
    for (const { id, version } of seen) {
      const refusal = objection(found(locked.get(BigInt(id)), `alert ${id}`), version, request);
      if (refusal) throw refusal;
    }
    const type = `alert.${PAST_TENSE[request.operation]}`;
    const handling = { ...changeFor(request), actor, noted: Boolean(text) };
    for (const row of await store.saveHandling(sql, ids, handling, clock()))
      audit(type, { ...row, note: text }, { subjectId: row.subjectId, alertId: row.id });
  });
}

/** Opens the alerts whose snooze has run out. */
export const endSnoozes = (context: Context): Promise<void> =>
  audited(context, store.SYSTEM, async (sql, audit) => {
    for (const alert of await store.wakeSnoozed(sql, todayOn(context.clock), context.clock()))
      audit('alert.woken', alert, { subjectId: alert.subjectId, alertId: alert.id });
  });
