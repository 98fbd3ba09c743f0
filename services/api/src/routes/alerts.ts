import { field } from '@notchwatch/events';
import type { Prisma } from '@notchwatch/store';
import { ALERT_KINDS, groupName, SEVERITIES } from '@notchwatch/surveillance';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { found } from '../errors.ts';
import { flag, idParams, PAGE_LIMIT, pageOf, paging, rowId } from '../fields.ts';
import { alertJson, alertSchema, WITH_SUBJECT } from '../workflow/alert-json.ts';
import { auditEntrySchema, auditRowJson } from '../workflow/audit-json.ts';
import { mentioning, ownedBy } from '../workflow/filters.ts';
import { ALERT_OPERATIONS, handleAlerts, type AlertOperation } from '../workflow/handle-alerts.ts';

export type { AlertJson } from '../workflow/alert-json.ts';

const alertDetail = alertSchema.extend({
  history: z.array(auditEntrySchema).describe('what happened to it, notes included, oldest first'),
});
export type AlertDetailJson = z.infer<typeof alertDetail>;

const groupSchema = z.object({
  key: z.string(),
  name: z.string().describe('the obligor whose move set the alerts off'),
  severity: z.string().describe('the highest'),
  alerts: z.number(),
  subjects: z.number(),
  latestAt: z.string(),
});
export type AlertGroupJson = z.infer<typeof groupSchema>;

const filters = z.object({
  status: z.enum(['unresolved', 'open', 'acknowledged', 'snoozed', 'resolved', 'all']).default('unresolved'),
  kind: z.enum(ALERT_KINDS).optional(),
  severity: z.enum(SEVERITIES).optional(),
  subjectId: field.identifier.optional(),
  owner: field.name.optional(),
  group: field.text(1000).optional().describe('a groupKey'),
  grouped: flag.describe('only those in a group, or only those in none'),
  muted: flag.describe('only the muted, or only the others'),
  search: field.name.optional().describe("part of the summary, or of the subject's id or name"),
  ...paging,
});

const present = (wanted: boolean | undefined) =>
  wanted === undefined ? undefined : wanted ? { not: null } : null;

function whereOf(query: z.infer<typeof filters>): Prisma.AlertWhereInput {
  const { status, kind, severity, subjectId, owner, group, grouped, muted, search } = query;
  return {
    status:
      status === 'all'
        ? undefined
        : { in: status === 'unresolved' ? ['open', 'acknowledged', 'snoozed'] : [status] },
    kind,
    severity,
    subjectId,
    groupKey: group ?? present(grouped),
    mutedBy: present(muted),
    AND: [...ownedBy(owner), ...mentioning(search)],
  };
}

const ORDERS = {
  latest: [{ id: 'desc' }],
  severity: [{ rank: 'desc' }, { id: 'desc' }],
  updated: [{ updatedAt: 'desc' }, { id: 'desc' }],
} satisfies Record<string, Prisma.AlertOrderByWithRelationInput[]>;

const version = z.int().describe('as last read; if it has changed since, the answer is 409');
const several = {
  alerts: z
    .array(z.strictObject({ id: rowId, version }))
    .min(1)
    .max(PAGE_LIMIT),
};
const { acknowledge, assign, comment, snooze, resolve, reopen } = ALERT_OPERATIONS;
const bulkBody = z.discriminatedUnion('operation', [
  acknowledge.extend(several),
  assign.extend(several),
  comment.extend(several),
  snooze.extend(several),
  resolve.extend(several),
  reopen.extend(several),
]);

const SUMMARIES: Record<AlertOperation['operation'], string> = {
  acknowledge: 'Acknowledge an alert; it reopens only if it gets worse',
  assign: 'Give an alert to someone',
  comment: 'Add a note to an alert',
  snooze: 'Put an alert off until a date, or until it gets worse',
  resolve: 'Resolve an alert; while its condition holds, it reopens only if it gets worse',
  reopen: 'Open an alert again',
};

export const alertRoutes: Routes = (api, context) => {
  const { database } = context;
  const { prisma } = database;

  async function detailOf(id: string): Promise<AlertDetailJson> {
    const row = found(
      await prisma.alert.findUnique({ where: { id: BigInt(id) }, include: WITH_SUBJECT }),
      `alert ${id}`,
    );
    const history = await prisma.auditEntry.findMany({
      where: { alertId: row.id },
      orderBy: { position: 'asc' },
    });
    return { ...alertJson(row), history: history.map(auditRowJson) };
  }

  api.get(
    '/alerts',
    {
      config: { access: 'read' },
      schema: {
        summary: 'Alerts, latest first unless sorted otherwise',
        querystring: filters.extend({ sort: z.enum(['latest', 'severity', 'updated']).default('latest') }),
        response: { 200: pageOf(alertSchema) },
      },
    },
    async ({ query }) => {
      const where = whereOf(query);
      const [rows, total] = await Promise.all([
        prisma.alert.findMany({
          where,
          include: WITH_SUBJECT,
          orderBy: ORDERS[query.sort],
          take: query.limit,
          skip: query.offset,
        }),
        prisma.alert.count({ where }),
      ]);
      return { items: rows.map(alertJson), total };
    },
  );

  api.get(
    '/alert-groups',
    {
      config: { access: 'read' },
      schema: {
        summary: 'Alerts that have one cause, counted; most serious first',
        querystring: filters.omit({ grouped: true }),
        response: { 200: pageOf(groupSchema) },
      },
    },
    async ({ query }) => {
      const where = whereOf({ ...query, grouped: true });
      const groups = await prisma.alert.groupBy({
        by: 'groupKey',
        where,
        _count: true,
        _max: { rank: true, id: true, updatedAt: true },
        orderBy: [{ _max: { rank: 'desc' } }, { _max: { id: 'desc' } }],
      });
      const page = groups.slice(query.offset, query.offset + query.limit);
      const [members, latest] = await Promise.all([
        prisma.alert.groupBy({
          by: ['groupKey', 'subjectId'],
          where: { AND: [where, { groupKey: { in: page.flatMap(({ groupKey }) => groupKey ?? []) } }] },
        }),
        prisma.alert.findMany({
          where: { id: { in: page.flatMap(({ _max }) => _max.id ?? []) } },
          select: { groupKey: true, details: true },
        }),
      ]);
      const subjects = new Map<string | null, number>();
      for (const { groupKey } of members) subjects.set(groupKey, (subjects.get(groupKey) ?? 0) + 1);
      const details = new Map(latest.map((alert) => [alert.groupKey, alert.details]));
      const items = page.map(({ groupKey, _count, _max }) => ({
        key: groupKey ?? '',
        name: groupName(details.get(groupKey)) ?? groupKey ?? '',
        severity: SEVERITIES[_max.rank ?? 0] ?? 'info',
        alerts: _count,
        subjects: subjects.get(groupKey) ?? 0,
        latestAt: _max.updatedAt?.toISOString() ?? '',
      }));
      return { items, total: groups.length };
    },
  );

  api.get(
    '/alerts/:id',
    {
      config: { access: 'read' },
      schema: {
        summary: 'One alert, with its notes and history',
        params: idParams,
        response: { 200: alertDetail },
      },
    },
    ({ params: { id } }) => detailOf(id),
  );

  for (const { shape } of Object.values(ALERT_OPERATIONS)) {
    const { operation: literal, ...fields } = shape;
    const operation = literal.value;
    api.post(
      `/alerts/:id/${operation}`,
      {
        config: { access: 'act' },
        schema: {
          summary: SUMMARIES[operation],
          params: idParams,
          body: z.strictObject({
            ...fields,
            version: operation === 'comment' ? version.optional() : version,
          }),
          response: { 200: alertDetail },
        },
      },
      async ({ caller, params: { id }, body: { version: seen, ...given } }) => {
        const request = ALERT_OPERATIONS[operation].parse({ ...given, operation });
        await handleAlerts(context, caller.name, [{ id, version: seen }], request);
        return detailOf(id);
      },
    );
  }

  api.post(
    '/alerts/operations',
    {
      config: { access: 'act' },
      schema: {
        summary: 'Do one thing to many alerts, such as a group: to all of them, or to none',
        body: bulkBody,
        response: { 200: pageOf(alertSchema) },
      },
    },
    async ({ caller, body }) => {
      await handleAlerts(context, caller.name, body.alerts, body);
      const rows = await prisma.alert.findMany({
        where: { id: { in: body.alerts.map(({ id }) => BigInt(id)) } },
        include: WITH_SUBJECT,
        orderBy: ORDERS.latest,
      });
      return { items: rows.map(alertJson), total: rows.length };
    },
  );
};
