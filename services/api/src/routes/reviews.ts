import { field } from '@notchwatch/events';
import { todayOn } from '@notchwatch/store';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { pageOf, paging } from '../fields.ts';

const reviewSchema = z.object({
  id: z.string(),
  subjectId: z.string(),
  subjectName: z.string().nullable(),
  reason: z.string(),
  summary: z.string(),
  priority: z.string(),
  dueDate: z.string(),
  overdue: z.boolean(),
  status: z.string(),
  owner: z.string().nullable(),
});
export type ReviewJson = z.infer<typeof reviewSchema>;

const querystring = z.object({
  status: z.enum(['open', 'all']).default('open'),
  subjectId: field.identifier.optional(),
  ...paging,
});

export const reviewRoutes: Routes = (api, { database: { prisma }, clock }) => {
  api.get(
    '/reviews',
    {
      config: { access: 'read' },
      schema: {
        summary: 'The review queue, soonest due first',
        querystring,
        response: { 200: pageOf(reviewSchema) },
      },
    },
    async ({ query: { status, subjectId, limit, offset } }) => {
      const where = { subjectId, status: status === 'all' ? undefined : status };
      const rows = await prisma.review.findMany({
        where,
        include: { subject: { select: { name: true, owner: true } } },
        orderBy: [{ dueDate: 'asc' }, { id: 'asc' }],
        take: limit,
        skip: offset,
      });
      const items = rows.map(({ subject, ...row }) => ({
        ...row,
        id: String(row.id),
        subjectName: subject.name,
        owner: subject.owner,
        overdue: row.status === 'open' && row.dueDate < todayOn(clock),
      }));
      return { items, total: await prisma.review.count({ where }) };
    },
  );
};
