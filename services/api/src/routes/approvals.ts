import { field } from '@notchwatch/events';
import { todayOn } from '@notchwatch/runtime';
import { appendAudit, loginOf, type AuditDraft, type Sql } from '@notchwatch/store';
import { ratingRequestSchema, ratingsReached, versionOf } from '@notchwatch/surveillance';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { found, HttpError } from '../errors.ts';
import { idParams, pageOf, paging } from '../fields.ts';
import { approvalSchema, approvalsJson, requirePerson } from '../workflow/approval-json.ts';
import { lockForDecision, record, rule, untilSettled } from '../workflow/take-action.ts';
import { actionResult, resultOf } from './rating-actions.ts';

const querystring = z.object({
  status: z.enum(['pending', 'approved', 'rejected', 'cancelled', 'all']).default('pending'),
  subjectId: field.identifier.optional(),
  ...paging,
});

export const approvalRoutes: Routes = (api, context) => {
  const { database, clock } = context;
  const { approval } = database.prisma;

  const rowOf = async (id: string) =>
    found(await approval.findUnique({ where: { id: BigInt(id) } }), `approval ${id}`);

  async function decide(
    sql: Sql,
    id: string,
    status: string,
    actor: string,
    note?: string,
  ): Promise<AuditDraft> {
    const [data] = await sql.query<{ subjectId: string }>(
      `UPDATE approvals SET status = $2, decided_by = $3, decided_at = $4, note = $5 WHERE id = $1 AND status = 'pending'
       RETURNING id, subject_id AS "subjectId", summary, proposed_by AS "proposedBy", note`,
      [id, status, actor, clock(), note],
    );
    if (!data) throw new HttpError(409, `Approval ${id} has already been decided.`);
    return { type: `approval.${status}`, actor, subjectId: data.subjectId, data };
  }

  api.get(
    '/approvals',
    {
      config: { access: 'read' },
      schema: {
        summary: 'Rating actions that wait for a second person, latest first',
        querystring,
        response: { 200: pageOf(approvalSchema) },
      },
    },
    async ({ query: { status, subjectId, limit, offset } }) => {
      const where = { subjectId, status: status === 'all' ? undefined : status };
      const rows = await approval.findMany({ where, orderBy: { id: 'desc' }, take: limit, skip: offset });
      return { items: await approvalsJson(context, rows), total: await approval.count({ where }) };
    },
  );

  api.post(
    '/approvals/:id/approve',
    {
      config: { access: 'act' },
      schema: {
        summary: "Approve another person's rating action, which then takes effect",
        params: idParams,
        body: z.strictObject({ note: field.note.optional() }).nullish(),
        response: { 200: actionResult },
      },
    },
    async ({ caller, params: { id }, body }) => {
      const { subjectId, proposedBy, assessmentId, basis, ...row } = await rowOf(id);
      requirePerson(caller);
      if (loginOf(proposedBy) === loginOf(caller.name))
        throw new HttpError(403, 'You proposed this, so someone else must approve it.');
      const request = ratingRequestSchema.parse(row.request);
      await untilSettled(database, subjectId);
      const outcome = await database.transaction(async (sql) => {
        const entry = await decide(sql, id, 'approved', caller.name, body?.note);
        const standing = await lockForDecision(
          sql,
          subjectId,
          assessmentId?.toString() ?? null,
          todayOn(clock),
        );
        if (versionOf(ratingsReached(standing.view.standing.ratings, request)) !== basis)
          throw new HttpError(
            409,
            `The rating of ${subjectId} has changed since this was proposed. It must be proposed again.`,
          );
        // Approving the action on one tranche may have concluded the review that the action on another names too.
        const reviewId = standing.subject.reviews.find((review) => review.id === request.reviewId)?.id;
        const ruled = rule(standing, { ...request, reviewId });
        const taken = await record(sql, ruled, { by: proposedBy, approvedBy: caller.name }, clock(), [entry]);
        return { summary: ruled.summary, taken, approvalId: id };
      });
      return resultOf(context, subjectId, outcome);
    },
  );

  api.post(
    '/approvals/:id/reject',
    {
      config: { access: 'act' },
      schema: {
        summary: 'Reject a rating action, or cancel your own',
        params: idParams,
        body: z.strictObject({ note: field.note }),
        response: { 200: approvalSchema },
      },
    },
    async ({ caller, params: { id }, body: { note } }) => {
      const status =
        loginOf((await rowOf(id)).proposedBy) === loginOf(caller.name) ? 'cancelled' : 'rejected';
      await database.transaction(async (sql) =>
        appendAudit(sql, [await decide(sql, id, status, caller.name, note)], clock()),
      );
      return found((await approvalsJson(context, [await rowOf(id)]))[0], `approval ${id}`);
    },
  );
};
