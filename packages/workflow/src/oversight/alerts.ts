import { addDays, field, type IsoDate } from '@notchwatch/events';
import { groupBy, sumOf } from '@notchwatch/methodologies';
import * as store from '@notchwatch/store';
import { ALERT_KINDS, SEVERITIES } from '@notchwatch/surveillance';
import { z } from 'zod';
import { alertFilters } from '../alerts/list-alerts.ts';
import type { Context } from '../context.ts';
import { flag, instantsOf, mapPage, startOf } from '../fields.ts';

/** The least age of each band, in calendar days. */
const AGES = [0, 3, 8, 31];

export const alertAges = z.object({
  bands: z
    .array(z.object({ leastDays: z.number(), mostDays: z.number().nullable() }))
    .describe('calendar days since it opened'),
  owners: z.array(
    z.object({
      owner: z.string().nullable(),
      counts: z.array(z.number()).describe('one for each band'),
      alerts: z.number(),
      critical: z.number(),
    }),
  ),
});

/** The unresolved alerts. Whoever has most in the oldest band comes first. */
export async function countAlertAges(
  { database, clock }: Context,
  today: IsoDate,
): Promise<z.infer<typeof alertAges>> {
  const edges = AGES.slice(1).map((days) => startOf(clock, addDays(today, 1 - days)));
  const counted = await store.countAlertsByAge(database, edges.toReversed());
  const owners = [...groupBy(counted, ({ owner }) => owner?.toLowerCase()).values()].map((rows) => ({
    owner: rows[0]?.owner ?? null,
    counts: AGES.map((_, at) => sumOf(rows, ({ band, alerts }) => (band === edges.length - at ? alerts : 0))),
    alerts: sumOf(rows, ({ alerts }) => alerts),
    critical: sumOf(rows, ({ critical }) => critical),
  }));
  return {
    bands: AGES.map((leastDays, at) => {
      const next = AGES[at + 1];
      return { leastDays, mostDays: next === undefined ? null : next - 1 };
    }),
    owners: owners.sort((a, b) => (b.counts.at(-1) ?? 0) - (a.counts.at(-1) ?? 0) || b.alerts - a.alerts),
  };
}

const RESULTS = ['changed', 'affirmed', 'manual', 'cleared', 'other', 'unresolved'] as const;
export type AlertResult = (typeof RESULTS)[number];

const durations = z.object({
  alerts: z.number(),
  medianHours: z.number().nullable(),
  p90Hours: z.number().nullable(),
});

export const alertHandling = z.object({
  responseTimes: z.array(
    z.object({
      severity: z.string(),
      raised: z.number(),
      waiting: z.number().describe('open now: not yet acknowledged, or open again'),
      toAcknowledge: durations,
      toAct: durations,
    }),
  ),
  alertResults: z.array(
    z.object({
      kind: z.string(),
      raised: z.number(),
      results: z
        .record(z.enum(RESULTS), z.number())
        .describe('changed and affirmed are those that a rating action resolved'),
    }),
  ),
});

/** What became of the alerts that opened in a period, and how soon. */
export async function summariseHandling(
  { database, clock }: Context,
  period: { from: IsoDate; to: IsoDate },
): Promise<z.infer<typeof alertHandling>> {
  const { since, before } = instantsOf(clock, period);
  const filter = { openedSince: since, openedBefore: before, awaited: true };
  const { times, results } = await store.summariseHandling(database, filter);
  return {
    responseTimes: SEVERITIES.toReversed().flatMap((one) => times.filter(({ severity }) => severity === one)),
    alertResults: ALERT_KINDS.map((kind) => {
      const rows = results.filter((row) => row.kind === kind);
      const counts = RESULTS.map((one) => [one, rows.find(({ result }) => result === one)?.alerts ?? 0]);
      return {
        kind,
        raised: sumOf(rows, ({ alerts }) => alerts),
        results: Object.fromEntries(counts) as Record<AlertResult, number>,
      };
    }).filter(({ raised }) => raised > 0),
  };
}

export const handledAlert = z.object({
  id: z.string(),
  subjectId: z.string(),
  subjectName: z.string().nullable(),
  kind: z.string(),
  severity: z.string(),
  status: z.string(),
  summary: z.string(),
  owner: z.string().nullable(),
  openedAt: z.string(),
  hoursToAcknowledge: z.number().nullable(),
  hoursToAct: z.number().nullable(),
  result: z.string().describe(RESULTS.join(', ')),
});
export type HandledAlertJson = z.infer<typeof handledAlert>;

export const handledAlertsQuery = alertFilters
  .pick({ kind: true, severity: true, owner: true, unassigned: true, limit: true, offset: true })
  .extend({
    status: z.enum(['unresolved', 'all']).default('all'),
    from: field.isoDate.optional().describe('opened on this day or later'),
    to: field.isoDate.optional().describe('opened on this day or earlier'),
    awaited: flag.describe('leave out those that a rating action raised and answered at once'),
    step: z.enum(['waiting', 'acknowledged', 'acted']).optional(),
    result: z.enum(RESULTS).optional(),
    late: z
      .union([field.isoDate, z.enum(['first', 'any'])])
      .optional()
      .describe('only those on a report that is still late: for this period, the first, or any'),
  });

export async function listHandledAlerts(
  { database, clock }: Context,
  query: z.infer<typeof handledAlertsQuery>,
) {
  const { since, before } = instantsOf(clock, query);
  const page = await store.findHandledAlerts(database, {
    ...query,
    openedSince: since,
    openedBefore: before,
  });
  return mapPage(page, (row): HandledAlertJson => ({ ...row, openedAt: row.openedAt.toISOString() }));
}
