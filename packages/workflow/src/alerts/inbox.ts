import { compareText, field } from '@notchwatch/events';
import { CodedError } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { causeTitle } from '@notchwatch/surveillance';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { flag, PAGE_LIMIT, rowId } from '../fields.ts';
import { alertFilters, alertSchema, listAlerts } from './list-alerts.ts';

/** A visit ends when its owner has been away from the inbox for this long. */
const VISIT_GAP_MS = 30 * 60_000;
const MOST_SAVED_FILTERS = 20;

export const inboxQuery = alertFilters.extend({
  sort: z.enum(['severity', 'latest', 'oldest']).default('severity'),
  bySubject: flag.describe('one row for each subject instead'),
  since: rowId.optional().describe('the position on the audit trail after which an alert counts as new'),
});

const causeSchema = z.object({
  key: z.string().describe("give it as cause, here or to /alerts; with bySubject, the subject's id"),
  title: z.string().optional().describe('the cause, where it lies outside any one subject'),
  alerts: z.number(),
  subjects: z.number(),
  new: z.number(),
  unassigned: z.number(),
  kinds: z.array(z.string()),
  owners: z.array(z.string()),
  openedAt: z.string().describe('of the oldest'),
  lead: alertSchema.describe('the most serious'),
  members: z
    .array(alertSchema.pick({ id: true, version: true, status: true, holds: true, owner: true }))
    .describe('most serious first, and no more than one operation takes'),
});
export type CauseJson = z.infer<typeof causeSchema>;

export const inboxPage = z.object({
  items: z.array(causeSchema),
  total: z.number(),
  counts: z
    .array(
      z.object({ status: z.string(), owner: z.string().nullable(), new: z.boolean(), alerts: z.number() }),
    )
    .describe('the unresolved alerts, whatever status, owner, unassigned and newSince say'),
});
export type InboxPageJson = z.infer<typeof inboxPage>;

export async function listInbox(context: Context, query: z.infer<typeof inboxQuery>): Promise<InboxPageJson> {
  const { database } = context;
  const [{ items, total }, counts] = await Promise.all([
    store.findCauses(database, query, PAGE_LIMIT),
    store.countUnresolved(database, {
      ...query,
      owner: undefined,
      unassigned: undefined,
      newSince: undefined,
    }),
  ]);
  const leads = await listAlerts(context, { ids: items.flatMap(({ members }) => members[0]?.id ?? []) });
  const byId = new Map(leads.items.map((alert) => [alert.id, alert]));
  const causes = items.flatMap((cause) => {
    const lead = byId.get(cause.members[0]?.id ?? '');
    return lead ? [{ ...cause, lead, title: causeTitle(lead), openedAt: cause.openedAt.toISOString() }] : [];
  });
  return { items: causes, total, counts };
}

export const visitSchema = z.object({
  since: z.string().describe('how far the audit trail went at the end of your visit before this one'),
  sinceAt: z.string().nullable(),
  savedFilters: z.array(z.object({ name: z.string(), query: z.string() })),
});
export type VisitJson = z.infer<typeof visitSchema>;

const visitOf = ({ since, sinceAt, savedFilters }: store.Inbox): VisitJson => ({
  since,
  sinceAt: sinceAt?.toISOString() ?? null,
  savedFilters: Object.entries(savedFilters)
    .map(([name, query]) => ({ name, query }))
    .sort((a, b) => compareText(a.name, b.name)),
});

/** Notes that someone is at their inbox. When they are `caughtUp`, nothing raised so far is new any longer. */
export async function visitInbox(
  { database, clock }: Context,
  name: string,
  caughtUp = false,
): Promise<VisitJson> {
  const now = clock();
  const inbox = await store.recordVisit(database, name, now, new Date(now.getTime() - VISIT_GAP_MS));
  return visitOf(caughtUp ? await store.recordVisit(database, name, now, now) : inbox);
}

export const savedFilter = z.strictObject({
  name: field.text(60),
  query: z
    .string()
    .max(2000)
    .regex(/^[ -~]*$/, 'must be a query string')
    .nullable()
    .describe("the inbox page's query string; null forgets the filter"),
});

export const saveInboxFilter = (
  { database }: Context,
  person: string,
  { name, query }: z.infer<typeof savedFilter>,
): Promise<VisitJson> =>
  database.transaction(async (sql) => {
    const visit = visitOf(await store.saveFilter(sql, person, name, query ?? undefined));
    if (visit.savedFilters.length > MOST_SAVED_FILTERS)
      throw new CodedError(
        'value-refused',
        `You have ${MOST_SAVED_FILTERS} saved filters. Forget one first.`,
      );
    return visit;
  });
