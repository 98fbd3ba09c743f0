import type { AuditEntry, AuditRow } from '@notchwatch/store';
import { ACTION_EVENTS, describeAction, type ActionEvent } from '@notchwatch/surveillance';
import { z } from 'zod';

export const auditEntrySchema = z.object({
  position: z.number(),
  at: z.string(),
  type: z.string(),
  actor: z.string(),
  subjectId: z.string().nullable(),
  alertId: z.string().nullable(),
  summary: z.string().describe('what it is about, in a line'),
  note: z.string().optional().describe('the note or the reason that a person gave'),
  traceId: z.string().nullable(),
  data: z.record(z.string(), z.unknown()),
  hash: z.string(),
});
export type AuditEntryJson = z.infer<typeof auditEntrySchema>;

/** Entries whose types start so are about access and where feeds go, and are for admins alone. */
export const ADMIN_TYPES = ['session.', 'user.', 'token.', 'feed.', 'delivery.'];

const textIn = (...values: unknown[]) => values.find((value) => typeof value === 'string');

export function auditEntryJson(entry: AuditEntry): AuditEntryJson {
  const { type, data } = entry;
  if (ACTION_EVENTS.some((action) => action === type))
    return { ...entry, summary: describeAction({ type, data } as ActionEvent), note: textIn(data.reason) };
  const rated = type === 'subject.registered' && textIn(data.assignedRating);
  const summary = rated
    ? `Registered with the rating ${rated}.`
    : textIn(data.conclusion, data.summary, data.name, data.methodology);
  // A review's reason is its kind, such as "annual", and not a person's words.
  return {
    ...entry,
    summary: summary ?? '',
    note: textIn(data.note, type.startsWith('review.') ? undefined : data.reason),
  };
}

export const auditRowJson = (row: AuditRow): AuditEntryJson =>
  auditEntryJson({
    ...row,
    position: Number(row.position),
    at: row.at.toISOString(),
    alertId: row.alertId?.toString() ?? null,
    data: row.data as AuditEntry['data'],
  });
