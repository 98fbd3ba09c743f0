import { field, type IsoDate } from '@notchwatch/events';
import { CodedError, found, todayOn } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import {
  ratingRequestSchema,
  ratingsReached,
  versionOf,
  viewOf,
  type RatingRequest,
} from '@notchwatch/surveillance';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { mapPage, paging } from '../fields.ts';
import { actionPreview, previewOf } from '../rating-actions/preview-action.ts';
import { checkProposal } from '../rating-actions/record-action.ts';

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
  preview: actionPreview.optional().describe('what approving it would do now, while it can be approved'),
});
export type ApprovalJson = z.infer<typeof approvalSchema>;

export const approvalsQuery = z.object({
  status: z.enum(['pending', 'approved', 'rejected', 'cancelled', 'all']).default('pending'),
  subjectId: field.identifier.optional(),
  ...paging,
});

function previewIfItFits(subject: store.LockedSubject, request: RatingRequest, today: IsoDate) {
  try {
    return previewOf(checkProposal({ subject, view: viewOf(subject.state, today) }, request));
  } catch (error) {
    // Approving it would be refused too, with the cause.
    if (error instanceof CodedError) return undefined;
    throw error;
  }
}

export async function listApprovals({ database, clock }: Context, filter: store.ApprovalFilter) {
  const page = await store.findApprovals(database, filter);
  const subjects = await store.subjectSummaries(
    database,
    page.items.map(({ subjectId }) => subjectId),
  );
  const pending = page.items.flatMap(({ status, subjectId }) => (status === 'pending' ? [subjectId] : []));
  const states = new Map(
    (await store.readSubjects(database, pending)).map((one) => [one.state.subjectId, one]),
  );
  return mapPage(page, (row) => {
    const subject = subjects.get(row.subjectId);
    const request = ratingRequestSchema.parse(row.request);
    const moved =
      subject?.assessmentId !== row.assessmentId ||
      versionOf(ratingsReached(subject.ratings, request)) !== row.basis;
    const toRate = row.status === 'pending' && !moved ? states.get(row.subjectId) : undefined;
    return {
      ...row,
      subjectName: subject?.name ?? null,
      request,
      stale: row.status === 'pending' && moved,
      preview: toRate && previewIfItFits(toRate, request, todayOn(clock)),
    };
  });
}

export const showApproval = async (context: Context, id: string) =>
  found((await listApprovals(context, { id })).items[0], `approval ${id}`);
