import { daysBetween, field, type IsoDate } from '@notchwatch/events';
import { todayOn } from '@notchwatch/runtime';
import { appendAudit, type Prisma, type ReviewRow } from '@notchwatch/store';
import { REVIEW_REASONS } from '@notchwatch/surveillance';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { found, HttpError } from '../errors.ts';
import { flag, idParams, pageOf, paging } from '../fields.ts';
import { mentioning, ownedBy } from '../workflow/filters.ts';

export const reviewSchema = z.object({
  id: z.string(),
  subjectId: z.string(),
  subjectName: z.string().nullable(),
  reason: z.string(),
  summary: z.string(),
  priority: z.string(),
  dueDate: z.string(),
  overdue: z.boolean(),
  daysLeft: z.number().nullable().describe('negative once overdue; null once closed'),
  status: z.string(),
  owner: z.string().nullable(),
  assignedRating: z.string().nullable(),
  outcome: z.string().nullable(),
  version: z.number(),
  openedAt: z.string(),
  closedAt: z.string().nullable(),
  closedBy: z.string().nullable(),
  conclusion: z.string().nullable(),
});
export type ReviewJson = z.infer<typeof reviewSchema>;

export const REVIEWED_SUBJECT = {
  subject: { select: { name: true, owner: true, assignedRating: true, outcome: true } },
} as const;
type Reviewed = Record<keyof typeof REVIEWED_SUBJECT.subject.select, string | null>;

export function reviewJson(
  { subject, ...row }: ReviewRow & { subject: Reviewed },
  today: IsoDate,
): ReviewJson {
  const open = row.status === 'open';
  return {
    ...row,
    id: String(row.id),
    subjectName: subject.name,
    owner: row.owner ?? subject.owner,
    assignedRating: subject.assignedRating,
    outcome: subject.outcome,
    overdue: open && row.dueDate < today,
    daysLeft: open ? daysBetween(today, row.dueDate) : null,
    openedAt: row.openedAt.toISOString(),
    closedAt: row.closedAt?.toISOString() ?? null,
  };
}

const priority = z.enum(['normal', 'high']);

const querystring = z.object({
  status: z.enum(['open', 'closed', 'all']).default('open'),
  subjectId: field.identifier.optional(),
  reason: z.enum(REVIEW_REASONS).optional(),
  priority: priority.optional(),
  owner: field.name.optional(),
  overdue: flag.describe('only the overdue, or only the others'),
  dueBy: field.isoDate.optional(),
  search: field.name.optional().describe("part of the summary, or of the subject's id or name"),
  sort: z.enum(['due', 'priority', 'latest']).default('due'),
  ...paging,
});

const ORDERS = {
  due: [{ dueDate: 'asc' }, { id: 'asc' }],
  // "high" comes before "normal".
  priority: [{ priority: 'asc' }, { dueDate: 'asc' }, { id: 'asc' }],
  latest: [{ closedAt: 'desc' }, { id: 'desc' }],
} satisfies Record<string, Prisma.ReviewOrderByWithRelationInput[]>;

export const reviewRoutes: Routes = (api, { database, clock }) => {
  const { prisma } = database;

  async function reviewOf(id: string): Promise<ReviewJson> {
    const row = await prisma.review.findUnique({ where: { id: BigInt(id) }, include: REVIEWED_SUBJECT });
    return reviewJson(found(row, `review ${id}`), todayOn(clock));
  }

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
    async ({ query: { status, owner, overdue, dueBy, search, sort, limit, offset, ...filters } }) => {
      const today = todayOn(clock);
      const late = { status: 'open', dueDate: { lt: today } };
      const where = {
        ...filters,
        status: status === 'all' ? undefined : status,
        dueDate: { lte: dueBy },
        AND: [
          ...ownedBy(owner),
          ...mentioning(search),
          ...(overdue === undefined ? [] : [overdue ? late : { NOT: late }]),
        ],
      };
      const [rows, total] = await Promise.all([
        prisma.review.findMany({
          where,
          include: REVIEWED_SUBJECT,
          orderBy: ORDERS[sort],
          take: limit,
          skip: offset,
        }),
        prisma.review.count({ where }),
      ]);
      return { items: rows.map((row) => reviewJson(row, today)), total };
    },
  );

  api.get(
    '/reviews/:id',
    {
      config: { access: 'read' },
      schema: { summary: 'One review', params: idParams, response: { 200: reviewSchema } },
    },
    ({ params: { id } }) => reviewOf(id),
  );

  api.patch(
    '/reviews/:id',
    {
      config: { access: 'act' },
      schema: {
        summary: "Change a review's owner or priority",
        description: 'To complete a review, take a rating action on its subject and give its id as reviewId.',
        params: idParams,
        body: z.strictObject({
          version: z.int().min(0).max(2_000_000_000),
          owner: field.name.nullable().optional().describe("null hands it back to the subject's owner"),
          priority: priority.optional(),
        }),
        response: { 200: reviewSchema },
      },
    },
    async ({ caller, params: { id }, body: { version, ...change } }) => {
      const { subjectId, subjectName, reason, summary } = await reviewOf(id);
      await database.transaction(async (sql) => {
        const [changed] = await sql.query<object>(
          `UPDATE reviews r SET owner = CASE WHEN $3 THEN $4 ELSE r.owner END, priority = coalesce($5, priority), version = version + 1
           FROM subjects s WHERE s.id = subject_id AND r.id = $1 AND version = $2 AND r.status = 'open'
           RETURNING r.id, coalesce(r.owner, s.owner) AS owner, priority, due_date AS "dueDate"`,
          [id, version, change.owner !== undefined, change.owner, change.priority],
        );
        if (!changed)
          throw new HttpError(409, `Review ${id} has changed or closed since you read it. Read it again.`);
        const type = change.owner === undefined ? 'review.changed' : 'review.assigned';
        const data = { ...changed, subjectId, subjectName, reason, summary };
        await appendAudit(sql, [{ type, actor: caller.name, subjectId, data }], clock());
      });
      return reviewOf(id);
    },
  );
};
