import { field } from '@notchwatch/events';
import { assessmentSchema, findMethodology, historyPointSchema } from '@notchwatch/methodologies';
import { loadAssessment, type Prisma, type SubjectRow } from '@notchwatch/store';
import { versionOf } from '@notchwatch/surveillance';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { found } from '../errors.ts';
import { containing, pageOf, paging, subjectParams } from '../fields.ts';

const assignedRating = z.object({
  /** Empty for the subject itself. */
  trancheId: z.string(),
  rating: z.string().optional(),
  indicatedOutcome: z.string().optional(),
  preliminary: z.boolean().optional(),
  assignedOn: z.string().optional(),
  reviewedOn: z.string().optional(),
  monitor: z.object({ direction: field.watchDirection, since: z.string() }).optional(),
  withdrawnOn: z.string().optional(),
});

const subjectSchema = z.object({
  subjectId: z.string(),
  name: z.string().nullable(),
  kind: z.enum(['fund', 'deal', 'reit']).nullable(),
  methodology: z.string().nullable(),
  /** Of the assessment in force. */
  status: z.string().nullable(),
  asOf: z.string().nullable(),
  outcome: z.string().nullable(),
  /** For a deal with rated tranches: the outcome of each that is outstanding. */
  outcomes: z.record(z.string(), z.string().nullable()).optional(),
  assessmentId: z.string().nullable(),
  /** The least part of the way to any threshold that is left, from 0 to 1. */
  leastMargin: z.number().nullable(),
  assignedRating: z.string().nullable(),
  monitor: z.string().nullable(),
  ratings: z.array(assignedRating),
  /** Give it back with a rating action. */
  ratingVersion: z.string(),
  owner: z.string().nullable(),
  openAlerts: z.number(),
  /** New facts are waiting to be scored. */
  stale: z.boolean(),
  failure: z.string().nullable(),
});
export type SubjectJson = z.infer<typeof subjectSchema>;

const subjectDetail = subjectSchema.extend({
  history: z.array(historyPointSchema),
  assessment: assessmentSchema.nullable(),
});

export function subjectJson(row: Omit<SubjectRow, 'history'>, openAlerts: number): SubjectJson {
  const ratings = z.array(assignedRating).parse(row.ratings);
  return {
    ...row,
    subjectId: row.id,
    kind: findMethodology(row.methodology ?? '')?.subjectKind ?? null,
    assessmentId: row.assessmentId?.toString() ?? null,
    ratings,
    ratingVersion: versionOf(ratings),
    openAlerts,
    stale: row.assessedVersion < row.staleVersion,
  };
}

const ORDERS = {
  id: [{ id: 'asc' }],
  name: [{ name: 'asc' }, { id: 'asc' }],
  headroom: [{ leastMargin: 'asc' }, { id: 'asc' }],
} satisfies Record<string, Prisma.SubjectOrderByWithRelationInput[]>;

const querystring = z.object({
  search: field.name.optional().describe('part of an id or a name'),
  methodology: field.identifier.optional(),
  owner: field.name.optional(),
  sort: z.enum(['id', 'name', 'headroom']).default('id'),
  ...paging,
});

export const subjectRoutes: Routes = (api, { database }) => {
  const { prisma } = database;

  async function withOpenAlerts(rows: readonly Omit<SubjectRow, 'history'>[]): Promise<SubjectJson[]> {
    const where = {
      subjectId: { in: rows.map(({ id }) => id) },
      holding: { not: null },
      status: { not: 'resolved' },
    };
    const counts = await prisma.alert.groupBy({ by: 'subjectId', where, _count: true });
    const open = new Map(counts.map(({ subjectId, _count }) => [subjectId, _count]));
    const subjects = rows.map((row) => subjectJson(row, open.get(row.id) ?? 0));
    const deals = await database.query<{ id: string; outcomes: SubjectJson['outcomes'] }>(
      `SELECT id, point -> 'outcomes' AS outcomes FROM subjects, jsonb_array_elements(history) AS point
       WHERE id = ANY ($1::text[]) AND point ->> 'assessmentId' = assessment_id::text`,
      [
        subjects
          .filter(({ ratings }) => ratings.some(({ trancheId }) => trancheId))
          .map(({ subjectId }) => subjectId),
      ],
    );
    const outcomes = new Map(deals.map((deal) => [deal.id, deal.outcomes]));
    return subjects.map((subject) => ({ ...subject, outcomes: outcomes.get(subject.subjectId) }));
  }

  api.get(
    '/subjects',
    {
      config: { access: 'read' },
      schema: { summary: 'The book', querystring, response: { 200: pageOf(subjectSchema) } },
    },
    async ({ query: { search, sort, limit, offset, ...filters } }) => {
      const where = {
        ...filters,
        ...(search && { OR: [{ id: containing(search) }, { name: containing(search) }] }),
      };
      const rows = await prisma.subject.findMany({
        where,
        omit: { history: true },
        orderBy: ORDERS[sort],
        take: limit,
        skip: offset,
      });
      return { items: await withOpenAlerts(rows), total: await prisma.subject.count({ where }) };
    },
  );

  api.get(
    '/subjects/:subjectId',
    {
      config: { access: 'read' },
      schema: {
        summary: 'A subject, its history and the assessment in force',
        params: subjectParams,
        response: { 200: subjectDetail },
      },
    },
    async ({ params: { subjectId } }) => {
      const row = found(
        await prisma.subject.findUnique({ where: { id: subjectId } }),
        `subject ${subjectId}`,
      );
      const [subject] = await withOpenAlerts([row]);
      const stored = row.assessmentId === null ? undefined : await loadAssessment(database, row.assessmentId);
      const history = z.array(historyPointSchema).parse(row.history);
      return { ...found(subject, `subject ${subjectId}`), history, assessment: stored?.assessment ?? null };
    },
  );
};
