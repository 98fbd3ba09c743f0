import { field } from '@notchwatch/events';
import { found } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { ratingRequestSchema, ratingsReached, versionOf } from '@notchwatch/surveillance';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { mapPage, paging } from '../fields.ts';

export const approvalSchema = z.object({
  id: z.string(),
  subjectId: z.string(),
  subjectName: z.string().nullable(),
  summary: z.string().describe('the action, as it would be recorded'),
  request: ratingRequestSchema,
  assessmentId: z.string().nullable(),
  status: z.string().describe('pending, approved, rejected or cancelled'),
  stale: z.boolean().describe('the assessment or the rating has changed, so it must be proposed again'),
  proposedBy: z.string(),
  proposedAt: z.string(),
  decidedBy: z.string().nullable(),
  decidedAt: z.string().nullable(),
  note: z.string().nullable(),
});
export type ApprovalJson = z.infer<typeof approvalSchema>;

export const approvalsQuery = z.object({
  status: z.enum(['pending', 'approved', 'rejected', 'cancelled', 'all']).default('pending'),
  subjectId: field.identifier.optional(),
  ...paging,
});

export async function listApprovals({ database }: Context, filter: store.ApprovalFilter) {
  const page = await store.findApprovals(database, filter);
  const subjects = await store.subjectSummaries(
    database,
    page.items.map(({ subjectId }) => subjectId),
  );
  return mapPage(page, (row) => {
    const subject = subjects.get(row.subjectId);
    const request = ratingRequestSchema.parse(row.request);
    const moved =
      subject?.assessmentId !== row.assessmentId ||
      versionOf(ratingsReached(subject.ratings, request)) !== row.basis;
    return { ...row, subjectName: subject?.name ?? null, request, stale: row.status === 'pending' && moved };
  });
}

export const showApproval = async (context: Context, id: string) =>
  found((await listApprovals(context, { id })).items[0], `approval ${id}`);
