import type { Database, Sql } from '../database/database.ts';
import { bigId, insertedId, readPage, type Paging } from '../database/rows.ts';

export interface ApprovalFilter extends Paging {
  readonly id?: string;
  readonly status?: string;
  readonly subjectId?: string;
}

export function findApprovals({ prisma: { approval } }: Database, filter: ApprovalFilter) {
  const { id, status, subjectId } = filter;
  const where = { id: bigId(id), subjectId, status: status === 'all' ? undefined : status };
  return readPage(approval, where, filter, (query) =>
    approval.findMany({ ...query, orderBy: { id: 'desc' } }),
  );
}

type Proposal = Record<'subjectId' | 'summary' | 'basis' | 'proposedBy', string> & {
  request: object;
  assessmentId: string | null;
};

export function addApproval(sql: Sql, proposal: Proposal, now: Date) {
  const { subjectId, request, summary, assessmentId, basis, proposedBy } = proposal;
  return insertedId(
    sql,
    `INSERT INTO approvals (subject_id, request, summary, assessment_id, basis, status, proposed_by, proposed_at)
     VALUES ($1, $2, $3, $4, $5, 'pending', $6, $7) RETURNING id`,
    [subjectId, JSON.stringify(request), summary, assessmentId, basis, proposedBy, now],
  );
}

/** Undefined if it has been decided already. */
export async function decideApproval(
  sql: Sql,
  id: string,
  { status, actor, note }: { status: string; actor: string; note?: string },
  now: Date,
) {
  const [decided] = await sql.query<{ subjectId: string }>(
    `UPDATE approvals SET status = $2, decided_by = $3, decided_at = $4, note = $5 WHERE id = $1 AND status = 'pending'
     RETURNING id, subject_id AS "subjectId", summary, proposed_by AS "proposedBy", note`,
    [id, status, actor, now, note],
  );
  return decided;
}
