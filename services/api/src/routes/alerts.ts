import { field } from '@notchwatch/events';
import type { AlertRow } from '@notchwatch/store';
import { ALERT_KINDS, SEVERITIES } from '@notchwatch/surveillance';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { found } from '../errors.ts';
import { idParams, pageOf, paging } from '../fields.ts';

const alertSchema = z.object({
  id: z.string(),
  kind: z.string(),
  subjectId: z.string(),
  subjectName: z.string().optional(),
  trancheId: z.string().optional(),
  severity: z.string(),
  status: z.string(),
  summary: z.string(),
  direction: z.string().optional(),
  recommendedRating: z.string().optional(),
  groupKey: z.string().optional(),
  mutedBy: z.string().optional(),
  details: z.unknown(),
  assessmentId: z.string().optional(),
  version: z.number(),
  openedAt: z.string(),
  updatedAt: z.string(),
  resolvedAt: z.string().optional(),
});
export type AlertJson = z.infer<typeof alertSchema>;

const WITH_NAME = { subject: { select: { name: true } } } as const;

function alertJson(row: AlertRow & { subject: { name: string | null } }): AlertJson {
  return {
    ...row,
    id: String(row.id),
    subjectName: row.subject.name ?? undefined,
    trancheId: row.trancheId ?? undefined,
    direction: row.direction ?? undefined,
    recommendedRating: row.recommendedRating ?? undefined,
    groupKey: row.groupKey ?? undefined,
    mutedBy: row.mutedBy ?? undefined,
    assessmentId: row.assessmentId?.toString(),
    openedAt: row.openedAt.toISOString(),
    updatedAt: row.updatedAt.toISOString(),
    resolvedAt: row.resolvedAt?.toISOString(),
  };
}

const STATUSES = { unresolved: { not: 'resolved' }, resolved: 'resolved', all: undefined } as const;

const querystring = z.object({
  status: z.enum(['unresolved', 'resolved', 'all']).default('unresolved'),
  kind: z.enum(ALERT_KINDS).optional(),
  severity: z.enum(SEVERITIES).optional(),
  subjectId: field.identifier.optional(),
  ...paging,
});

export const alertRoutes: Routes = (api, { database: { prisma } }) => {
  api.get(
    '/alerts',
    {
      config: { access: 'read' },
      schema: { summary: 'Alerts, latest first', querystring, response: { 200: pageOf(alertSchema) } },
    },
    async ({ query: { status, limit, offset, ...filters } }) => {
      const where = { ...filters, status: STATUSES[status] };
      const rows = await prisma.alert.findMany({
        where,
        include: WITH_NAME,
        orderBy: { id: 'desc' },
        take: limit,
        skip: offset,
      });
      return { items: rows.map(alertJson), total: await prisma.alert.count({ where }) };
    },
  );

  api.get(
    '/alerts/:id',
    {
      config: { access: 'read' },
      schema: { summary: 'One alert', params: idParams, response: { 200: alertSchema } },
    },
    async ({ params: { id } }) =>
      alertJson(
        found(
          await prisma.alert.findUnique({ where: { id: BigInt(id) }, include: WITH_NAME }),
          `alert ${id}`,
        ),
      ),
  );
};
