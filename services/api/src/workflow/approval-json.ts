import type { ApprovalRow } from '@notchwatch/store';
import {
  ratingRequestSchema,
  ratingsReached,
  versionOf,
  type AssignedRating,
} from '@notchwatch/surveillance';
import { z } from 'zod';
import { TOKEN_PREFIX, type Caller } from '../access.ts';
import type { ApiContext } from '../context.ts';
import { HttpError } from '../errors.ts';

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

export async function approvalsJson(
  { database }: ApiContext,
  rows: readonly ApprovalRow[],
): Promise<ApprovalJson[]> {
  const subjects = await database.query<{
    id: string;
    name: string | null;
    assessmentId: string | null;
    ratings: AssignedRating[];
  }>('SELECT id, name, assessment_id AS "assessmentId", ratings FROM subjects WHERE id = ANY ($1::text[])', [
    rows.map(({ subjectId }) => subjectId),
  ]);
  const byId = new Map(subjects.map((subject) => [subject.id, subject]));
  return rows.map((row) => {
    const subject = byId.get(row.subjectId);
    const request = ratingRequestSchema.parse(row.request);
    const assessmentId = row.assessmentId?.toString() ?? null;
    const moved =
      subject?.assessmentId !== assessmentId ||
      versionOf(ratingsReached(subject.ratings, request)) !== row.basis;
    return {
      ...row,
      id: String(row.id),
      subjectName: subject?.name ?? null,
      request,
      assessmentId,
      stale: row.status === 'pending' && moved,
      proposedAt: row.proposedAt.toISOString(),
      decidedAt: row.decidedAt?.toISOString() ?? null,
    };
  });
}

/** Anyone may hold a token that belongs to no user, so it can be neither of two people. */
export function requirePerson({ name }: Caller): void {
  if (name.startsWith(TOKEN_PREFIX))
    throw new HttpError(
      403,
      'Approval takes two people, and this token belongs to no user. Sign in, or use a token of your own.',
    );
}
