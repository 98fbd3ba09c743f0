import { field } from '@notchwatch/events';
import { todayOn } from '@notchwatch/runtime';
import { appendAudit, type AuditDraft } from '@notchwatch/store';
import { z } from 'zod';
import type { ApiContext } from '../context.ts';
import { found, HttpError } from '../errors.ts';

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

interface Locked {
  readonly id: string;
  readonly status: string;
  readonly version: number;
  readonly holds: boolean;
}

function objection(
  { id, status, version, holds }: Locked,
  seen: number | undefined,
  { operation }: AlertOperation,
) {
  if (operation === 'comment') return undefined;
  if (seen !== version)
    return `Alert ${id} has changed since you read it, and is now ${status}. Read it again.`;
  if (operation === 'reopen') {
    if (!holds) return `The condition of alert ${id} no longer holds.`;
    return status === 'open' ? `Alert ${id} is already open.` : undefined;
  }
  return status === 'resolved' ? `Alert ${id} is resolved.` : undefined;
}

const STATUS_AFTER = {
  acknowledge: 'acknowledged',
  snooze: 'snoozed',
  resolve: 'resolved',
  reopen: 'open',
} as const;

/** The columns to set, with their values from $3 on. $2 is the time. */
function changeFor(request: AlertOperation, actor: string): [string, ...unknown[]] {
  // A comment overwrites nothing, so it neither needs the version nor raises it.
  if (request.operation === 'comment') return ['updated_at = $2'];
  const touched = 'updated_at = $2, version = version + 1';
  if (request.operation === 'assign') return [`${touched}, owner = $3`, request.owner];
  return [
    `${touched}, status = $3::text, snoozed_until = $5, handled_by = CASE WHEN $3 <> 'open' THEN $4 END,
     handled_severity = CASE WHEN $3 <> 'open' THEN severity END, handled_gravity = CASE WHEN $3 <> 'open' THEN gravity END,
     resolved_at = CASE WHEN $3 = 'resolved' THEN $2::timestamptz END, resolution = CASE WHEN $3 = 'resolved' THEN 'manual' END`,
    STATUS_AFTER[request.operation],
    actor,
    request.operation === 'snooze' ? request.until : null,
  ];
}

/** Does one thing to some alerts: to all of them or, if one has changed since it was read, to none. */
export async function handleAlerts(
  { database, clock }: ApiContext,
  actor: string,
  seen: readonly { readonly id: string; readonly version?: number }[],
  request: AlertOperation,
): Promise<void> {
  if (request.operation === 'snooze' && request.until <= todayOn(clock))
    throw new HttpError(422, `until: must be after today, ${todayOn(clock)}`);
  const ids = seen.map(({ id }) => id);
  const text = request.operation === 'snooze' ? request.reason : request.note;
  await database.transaction(async (sql) => {
    const rows = await sql.query<Locked>(
      `SELECT id, status, version, holding IS NOT NULL AS holds FROM alerts WHERE id = ANY ($1::bigint[])
       ORDER BY subject_id, id FOR NO KEY UPDATE`,
      [ids],
    );
    const locked = new Map(rows.map((row) => [BigInt(row.id), row]));
    for (const { id, version } of seen) {
      const why = objection(found(locked.get(BigInt(id)), `alert ${id}`), version, request);
      if (why) throw new HttpError(409, why);
    }
    const [change, ...values] = changeFor(request, actor);
    const changed = await sql.query<{ id: string; subjectId: string }>(
      `UPDATE alerts a SET ${change}, note_count = note_count + ${text ? 1 : 0}
       FROM subjects s WHERE s.id = subject_id AND a.id = ANY ($1::bigint[])
       RETURNING a.id, s.id AS "subjectId", s.name AS "subjectName", coalesce(a.owner, s.owner) AS owner, a.status, kind,
                 severity, summary, group_key AS "groupKey", muted_by AS "mutedBy", snoozed_until AS "snoozedUntil"`,
      [ids, clock(), ...values],
    );
    const type = `alert.${PAST_TENSE[request.operation]}`;
    const entries = changed.map((row): AuditDraft => ({
      type,
      actor,
      subjectId: row.subjectId,
      alertId: row.id,
      data: { ...row, note: text },
    }));
    await appendAudit(sql, entries, clock());
  });
}
