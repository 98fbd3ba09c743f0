import { field } from '@notchwatch/events';
import { CodedError, todayOn } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { ratingInputSchema, ratingsReached, versionOf } from '@notchwatch/surveillance';
import { z } from 'zod';
import { requirePerson } from '../access/callers.ts';
import { approvalSchema, showApproval } from '../approvals/list-approvals.ts';
import { audited, type Context } from '../context.ts';
import { rowId } from '../fields.ts';
import { listReviews, reviewSchema } from '../reviews/reviews.ts';
import {
  checkAction,
  lockForDecision,
  recordAction,
  requestOf,
  untilCaughtUp,
  type ActionEffects,
} from './record-action.ts';

export const actionBody = ratingInputSchema.extend({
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

/** The answer to an action that has been committed, or to one that waits for approval. */
export async function resultOf(
  context: Context,
  subjectId: string,
  { summary, effects, approvalId }: { summary: string; effects?: ActionEffects; approvalId?: string },
): Promise<RatingActionResultJson> {
  await untilCaughtUp(context.database, subjectId);
  return {
    status: effects ? 'applied' : 'pending',
    summary,
    approval: approvalId ? await showApproval(context, approvalId) : undefined,
    ...(effects ?? { resolvedAlerts: [], completedReviews: [] }),
    openReviews: (await listReviews(context, { subjectId, status: 'open' })).items,
  };
}

/** Records a rating action or, where the settings ask for a second person, proposes it. */
export async function takeRatingAction(
  context: Context,
  actor: string,
  subjectId: string,
  { assessmentId, ratingVersion, ...input }: RatingActionBody,
): Promise<RatingActionResultJson> {
  const { database, clock } = context;
  const request = requestOf(input);
  await untilCaughtUp(database, subjectId);
  const outcome = await audited(context, actor, async (sql, audit) => {
    const locked = await lockForDecision(sql, subjectId, assessmentId, todayOn(clock));
    const { ratings } = locked.view.decisions;
    if (versionOf(ratings) !== ratingVersion)
      throw new CodedError(
        'changed-since-read',
        `The rating of ${subjectId} has changed since you read it. Read it again.`,
      );
    const action = checkAction(locked, request);
    const { summary } = action;
    if (!(await store.loadSettings(sql)).requireApproval)
      return { summary, effects: await recordAction(sql, action, { by: actor }, clock()) };

    requirePerson(actor);
    const basis = versionOf(ratingsReached(ratings, request));
    const proposal = { subjectId, request, summary, assessmentId, basis, proposedBy: actor };
    const id = await store.addApproval(sql, proposal, clock());
    audit('approval.requested', { id, ...request, summary, assessmentId }, { subjectId });
    return { summary, approvalId: id };
  });
  return resultOf(context, subjectId, outcome);
}
