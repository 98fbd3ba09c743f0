import { daysBetween, field } from '@notchwatch/events';
import { CodedError, found, todayOn } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { attentionSchema, REVIEW_REASONS } from '@notchwatch/surveillance';
import { z } from 'zod';
import { audited, type Context } from '../context.ts';
import { flag, mapPage, paging } from '../fields.ts';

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
  methodology: z.string().nullable(),
  attention: attentionSchema.describe("its subject's, as it is now"),
});
export type ReviewJson = z.infer<typeof reviewSchema>;

const priority = z.enum(['normal', 'high']);

export const reviewsQuery = z.object({
  status: z.enum(['open', 'closed', 'all']).default('open'),
  subjectId: field.identifier.optional(),
  reason: z.enum(REVIEW_REASONS).optional(),
  priority: priority.optional(),
  owner: field.name.optional(),
  unassigned: flag.describe('only those that nobody owns, or only the others'),
  overdue: flag.describe('only the overdue, or only the others'),
  dueBy: field.isoDate.optional(),
  search: field.name.optional().describe("part of the summary, or of the subject's id or name"),
  sort: z.enum(['due', 'priority', 'latest']).default('due'),
  ...paging,
});

export const reviewChange = z.strictObject({
  version: z.int().min(0).max(2_000_000_000),
  owner: field.name.nullable().optional().describe("null hands it back to the subject's owner"),
  priority: priority.optional(),
});

export async function listReviews(
  { database, clock }: Context,
  filter: store.ReviewFilter,
): Promise<store.Page<ReviewJson>> {
  const today = todayOn(clock);
  return mapPage(
    await store.findReviews(database, filter, today),
    ({ subject: { name, ...subject }, ...row }) => ({
      ...subject,
      ...row,
      subjectName: name,
      attention: attentionSchema.parse(subject.attention),
      owner: row.owner ?? subject.owner,
      overdue: row.status === 'open' && row.dueDate < today,
      daysLeft: row.status === 'open' ? daysBetween(today, row.dueDate) : null,
    }),
  );
}

export const showReview = async (context: Context, id: string): Promise<ReviewJson> =>
  found((await listReviews(context, { id })).items[0], `review ${id}`);

/** Changes its owner or its priority. Only a rating action completes a review. */
export async function changeReview(
  context: Context,
  actor: string,
  id: string,
  change: z.infer<typeof reviewChange>,
) {
  const { subjectId, subjectName, reason, summary } = await showReview(context, id);
  await audited(context, actor, async (sql, audit) => {
    const changed = await store.updateReview(sql, id, change);
    if (!changed)
      throw new CodedError(
        'changed-since-read',
        `Review ${id} has changed or closed since you read it. Read it again.`,
      );
    const type = change.owner === undefined ? 'review.changed' : 'review.assigned';
    audit(type, { ...changed, subjectId, subjectName, reason, summary }, { subjectId });
  });
  return showReview(context, id);
}

/** Announces, once each, that an annual review is near and that any review is overdue. */
export const remindOfReviews = (context: Context): Promise<void> =>
  audited(context, store.SYSTEM, async (sql, audit) => {
    const today = todayOn(context.clock);
    for (const { reminded, ...review } of await store.markReminded(sql, today))
      audit(`review.${reminded}`, review, { subjectId: review.subjectId });
  });
