import { field } from '@notchwatch/events';
import { found } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { ALERT_KINDS, guidanceFor, SEVERITIES } from '@notchwatch/surveillance';
import { z } from 'zod';
import { auditEntries, auditEntrySchema } from '../audit/read-trail.ts';
import type { Context } from '../context.ts';
import { flag, mapPage, paging, rowId } from '../fields.ts';

export const alertSchema = z.object({
  id: z.string(),
  kind: z.string(),
  subjectId: z.string(),
  subjectName: z.string().optional(),
  trancheId: z.string().optional(),
  severity: z.string(),
  status: z.string().describe('open, acknowledged, snoozed or resolved'),
  summary: z.string(),
  direction: z.string().optional(),
  recommendedRating: z.string().optional(),
  groupKey: z.string().optional(),
  mutedBy: z.string().optional(),
  owner: z.string().optional().describe("whoever it was assigned to, or else the subject's owner"),
  handledBy: z.string().optional().describe('who acknowledged, snoozed or resolved it'),
  snoozedUntil: z.string().optional(),
  resolution: z
    .string()
    .optional()
    .describe('cleared, manual, rating-action, raised-in-error, archived or merged'),
  holds: z.boolean().describe('whether its condition is still true'),
  noteCount: z.number(),
  details: z.unknown(),
  assessmentId: z.string().optional(),
  version: z.number(),
  openedAt: z.string(),
  updatedAt: z.string(),
  resolvedAt: z.string().optional(),
  policyVersion: z.number().describe('the version of the house policy that raised it; 0 is the defaults'),
});
export type AlertJson = z.infer<typeof alertSchema>;

export const alertDetail = alertSchema.extend({
  history: z.array(auditEntrySchema).describe('what happened to it, notes included, oldest first'),
  whyItMatters: z.string(),
  nextStep: z.string(),
});
export type AlertDetailJson = z.infer<typeof alertDetail>;

export const groupSchema = z.object({
  key: z.string(),
  name: z.string().describe('the obligor whose move set the alerts off'),
  severity: z.string().describe('the highest'),
  alerts: z.number(),
  subjects: z.number(),
  latestAt: z.string(),
});
export type AlertGroupJson = z.infer<typeof groupSchema>;

export const alertFilters = z.object({
  status: z.enum(['unresolved', 'open', 'acknowledged', 'snoozed', 'resolved', 'all']).default('unresolved'),
  kind: z.enum(ALERT_KINDS).optional(),
  severity: z.enum(SEVERITIES).optional(),
  subjectId: field.identifier.optional(),
  owner: field.name.optional(),
  group: field.text(1000).optional().describe('a groupKey'),
  grouped: flag.describe('only those in a group, or only those in none'),
  muted: flag.describe('only the muted, or only the others'),
  search: field.name.optional().describe("part of the summary, or of the subject's id or name"),
  cause: field.text(1000).optional().describe("the key of one of the inbox's rows"),
  unassigned: flag.describe('only those that nobody owns, or only the others'),
  newSince: rowId
    .optional()
    .describe(
      'only the open ones that were raised, got worse or woke after this position on the audit trail',
    ),
  ...paging,
});

type WithoutNulls<Row> = {
  [Field in keyof Row]: NonNullable<Row[Field]> | (null extends Row[Field] ? undefined : never);
};

/** An alert leaves out the fields that do not apply to it. */
const withoutNulls = <Row extends object>(row: Row) =>
  Object.fromEntries(
    Object.entries(row).map(([name, value]) => [name, value ?? undefined]),
  ) as WithoutNulls<Row>;

export const listAlerts = async (
  { database }: Context,
  filter: store.SortedAlertFilter,
): Promise<store.Page<AlertJson>> =>
  mapPage(await store.findAlerts(database, filter), ({ subject, liveCondition, ...row }) =>
    withoutNulls({
      ...row,
      subjectName: subject.name,
      owner: row.owner ?? subject.owner,
      holds: liveCondition !== null,
    }),
  );

export const listAlertGroups = ({ database }: Context, filter: z.infer<typeof alertFilters>) =>
  store.findAlertGroups(database, filter);

export async function showAlert(context: Context, id: string): Promise<AlertDetailJson> {
  const alert = found((await listAlerts(context, { ids: [id] })).items[0], `alert ${id}`);
  return {
    ...alert,
    ...guidanceFor(alert),
    history: (await auditEntries(context, { alertId: id, order: 'asc' })).items,
  };
}
