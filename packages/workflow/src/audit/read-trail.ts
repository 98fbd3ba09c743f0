import { field } from '@notchwatch/events';
import * as store from '@notchwatch/store';
import { ACTION_EVENTS, describeAction, type ActionEvent } from '@notchwatch/surveillance';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { instantsOf, mapPage, paging, rowId } from '../fields.ts';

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

export function auditEntryJson(entry: store.AuditEntry): AuditEntryJson {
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

export const typeFilter = z
  .string()
  .regex(/^[a-z.,-]{1,500}$/, 'must be types or their beginnings, such as alert.opened,rating')
  .optional()
  .describe('types or their beginnings, separated by commas: alert.opened,rating,monitor');

export const auditQuery = z.object({
  subjectId: field.identifier.optional(),
  alertId: rowId.optional(),
  type: typeFilter,
  actor: field.name.optional(),
  from: field.isoDate.optional(),
  to: field.isoDate.optional(),
  ...paging,
});

export const auditEntries = async (
  { database }: Context,
  filter: store.AuditFilter,
): Promise<store.Page<AuditEntryJson>> =>
  mapPage(await store.findAuditEntries(database, filter), auditEntryJson);

/** What someone with this role may see of the trail, latest first. */
export const listAudit = (
  context: Context,
  role: string,
  { type, from, to, ...filter }: z.infer<typeof auditQuery>,
) =>
  auditEntries(context, {
    ...filter,
    ...instantsOf(context.clock, { from, to }),
    prefixes: type?.split(',').filter(Boolean),
    except: role === 'admin' ? undefined : ADMIN_TYPES,
  });
