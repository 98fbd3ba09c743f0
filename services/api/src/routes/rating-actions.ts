import { field } from '@notchwatch/events';
import { todayOn } from '@notchwatch/runtime';
import { appendAudit, loadSettings, type Sql } from '@notchwatch/store';
import { ACTION_EVENTS, ratingRequestSchema, ratingsReached, versionOf } from '@notchwatch/surveillance';
import { z } from 'zod';
import type { ApiContext, Routes } from '../context.ts';
import { HttpError } from '../errors.ts';
import { pageOf, paging, rowId, subjectParams } from '../fields.ts';
import { approvalSchema, approvalsJson, requirePerson } from '../workflow/approval-json.ts';
import { auditRowJson, type AuditEntryJson } from '../workflow/audit-json.ts';
import {
  lockForDecision,
  record,
  rule,
  untilSettled,
  type Ruled,
  type Taken,
} from '../workflow/take-action.ts';
import { REVIEWED_SUBJECT, reviewJson, reviewSchema } from './reviews.ts';

const actionBody = ratingRequestSchema.extend({
  assessmentId: rowId
    .nullable()
    .describe("the subject's, as last read; if another is in force, the answer is 409"),
  ratingVersion: field.identifier.describe(
    "the subject's, as last read; if it has changed, the answer is 409",
  ),
});
export type RatingActionBody = z.infer<typeof actionBody>;

export const actionResult = z.object({
  status: z.enum(['applied', 'pending']),
  summary: z.string(),
  approval: approvalSchema.optional(),
  resolvedAlerts: z.array(z.string()),
  completedReviews: z.array(z.string()),
  openReviews: z
    .array(reviewSchema)
    .describe('what the subject is owed now, the next annual review included'),
});
export type RatingActionResultJson = z.infer<typeof actionResult>;

const optionalText = z.string().optional();
const actionSchema = z.object({
  position: z.number().describe('on the audit trail'),
  subjectId: z.string(),
  trancheId: optionalText,
  effectiveDate: z.string(),
  type: z.string(),
  action: optionalText.describe('absent for an action that came in a file'),
  summary: z.string(),
  previousRating: optionalText,
  rating: optionalText,
  preliminary: z.boolean().optional(),
  direction: optionalText,
  indicatedOutcome: optionalText,
  reason: optionalText,
  by: z.string(),
  approvedBy: optionalText,
  at: z.string(),
  assessmentId: optionalText,
  reviewId: optionalText,
});
export type RatingActionJson = z.infer<typeof actionSchema>;

export const ratingActionJson = ({ data, actor, ...entry }: AuditEntryJson): RatingActionJson =>
  actionSchema.parse({ ...data, ...entry, by: actor });

/** The answer to an action that has been committed, or to one that waits for approval. */
export async function resultOf(
  context: ApiContext,
  subjectId: string,
  { summary, taken, approvalId }: { summary: string; taken?: Taken; approvalId?: string },
): Promise<RatingActionResultJson> {
  const { database, clock } = context;
  await untilSettled(database, subjectId);
  const reviews = await database.prisma.review.findMany({
    where: { subjectId, status: 'open' },
    include: REVIEWED_SUBJECT,
    orderBy: { dueDate: 'asc' },
  });
  const approvals = approvalId
    ? await database.prisma.approval.findMany({ where: { id: BigInt(approvalId) } })
    : [];
  return {
    status: taken ? 'applied' : 'pending',
    summary,
    approval: (await approvalsJson(context, approvals))[0],
    ...(taken ?? { resolvedAlerts: [], completedReviews: [] }),
    openReviews: reviews.map((row) => reviewJson(row, todayOn(clock))),
  };
}

async function propose(sql: Sql, { subject, view, request, summary }: Ruled, actor: string, now: Date) {
  const { subjectId, standing } = view;
  const basis = versionOf(ratingsReached(standing.ratings, request));
  const [added] = await sql.query<{ id: string }>(
    `INSERT INTO approvals (subject_id, request, summary, assessment_id, basis, status, proposed_by, proposed_at)
     VALUES ($1, $2, $3, $4, $5, 'pending', $6, $7) RETURNING id`,
    [subjectId, JSON.stringify(request), summary, subject.assessmentId, basis, actor, now],
  );
  const data = { id: added?.id, ...request, summary, assessmentId: subject.assessmentId };
  await appendAudit(sql, [{ type: 'approval.requested', actor, subjectId, data }], now);
  return added?.id;
}

export const ratingActionRoutes: Routes = (api, context) => {
  const { database, clock } = context;

  api.post(
    '/subjects/:subjectId/actions',
    {
      config: { access: 'act' },
      schema: {
        summary: 'Take a rating action',
        description:
          'The action, the closing of its reviews and the resolving of its alerts commit together. The answer is 202 when it waits for approval, 422 when it does not fit the rating in force, and 409 when what it rests on has changed.',
        params: subjectParams,
        body: actionBody,
        response: { 200: actionResult, 202: actionResult },
      },
    },
    async ({ caller, params: { subjectId }, body: { assessmentId, ratingVersion, ...request } }, reply) => {
      await untilSettled(database, subjectId);
      const outcome = await database.transaction(async (sql) => {
        const standing = await lockForDecision(sql, subjectId, assessmentId, todayOn(clock));
        if (versionOf(standing.view.standing.ratings) !== ratingVersion)
          throw new HttpError(
            409,
            `The rating of ${subjectId} has changed since you read it. Read it again.`,
          );
        const ruled = rule(standing, request);
        const { summary } = ruled;
        if (!(await loadSettings(sql)).requireApproval)
          return { summary, taken: await record(sql, ruled, { by: caller.name }, clock()) };
        requirePerson(caller);
        return { summary, approvalId: await propose(sql, ruled, caller.name, clock()) };
      });
      return reply.code(outcome.taken ? 200 : 202).send(await resultOf(context, subjectId, outcome));
    },
  );

  api.get(
    '/rating-actions',
    {
      config: { access: 'read' },
      schema: {
        summary: 'Rating actions, latest recorded first',
        querystring: z.object({
          subjectId: field.identifier.optional(),
          by: field.name.optional(),
          ...paging,
        }),
        response: { 200: pageOf(actionSchema) },
      },
    },
    async ({ query: { subjectId, by, limit, offset } }) => {
      const { auditEntry } = database.prisma;
      const where = { subjectId, actor: by, type: { in: [...ACTION_EVENTS] } };
      const rows = await auditEntry.findMany({
        where,
        orderBy: { position: 'desc' },
        take: limit,
        skip: offset,
      });
      return {
        items: rows.map(auditRowJson).map(ratingActionJson),
        total: await auditEntry.count({ where }),
      };
    },
  );
};
