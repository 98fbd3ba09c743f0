import type { IsoDate } from '@notchwatch/events';
import type { Database, Sql } from '../database/database.ts';
import { mentioning, ownedBy, SUBJECT_AND_OWNER, type QueueFilter } from '../database/filters.ts';
import { bigId, readPage } from '../database/rows.ts';
import type { Prisma } from '../generated/client.ts';

export interface ReviewFilter extends QueueFilter {
  readonly id?: string;
  readonly reason?: string;
  readonly priority?: string;
  readonly unassigned?: boolean;
  readonly overdue?: boolean;
  readonly dueBy?: IsoDate;
  readonly sort?: keyof typeof ORDERS;
}

const ORDERS = {
  due: [{ dueDate: 'asc' }, { id: 'asc' }],
  // "high" comes before "normal".
  priority: [{ priority: 'asc' }, { dueDate: 'asc' }, { id: 'asc' }],
  latest: [{ closedAt: 'desc' }, { id: 'desc' }],
} satisfies Record<string, Prisma.ReviewOrderByWithRelationInput[]>;

export function findReviews({ prisma: { review } }: Database, filter: ReviewFilter, today: IsoDate) {
  const { id, status, subjectId, reason, priority, owner, overdue, dueBy, search, sort = 'due' } = filter;
  const late = { status: 'open', dueDate: { lt: today } };
  const nobodys = { owner: null, subject: { owner: null } };
  const where = {
    id: bigId(id),
    subjectId,
    reason,
    priority,
    status: status === 'all' ? undefined : status,
    dueDate: { lte: dueBy },
    AND: [
      ...ownedBy(owner),
      ...mentioning(search),
      ...(filter.unassigned === undefined ? [] : [filter.unassigned ? nobodys : { NOT: nobodys }]),
      ...(overdue === undefined ? [] : [overdue ? late : { NOT: late }]),
    ],
  };
  const select = {
    name: true,
    owner: true,
    assignedRating: true,
    outcome: true,
    methodology: true,
    attention: true,
  } as const;
  return readPage(review, where, filter, (query) =>
    review.findMany({ ...query, include: { subject: { select } }, orderBy: ORDERS[sort] }),
  );
}

/** Undefined if the review has closed, or is no longer at that version. */
export async function updateReview(
  sql: Sql,
  id: string,
  change: { version: number; owner?: string | null; priority?: string },
) {
  const [changed] = await sql.query<object>(
    `UPDATE reviews r SET owner = CASE WHEN $3 THEN $4 ELSE r.owner END, priority = coalesce($5, priority), version = version + 1
     FROM subjects s WHERE s.id = subject_id AND r.id = $1 AND version = $2 AND r.status = 'open'
     RETURNING r.id, coalesce(r.owner, s.owner) AS owner, priority, due_date AS "dueDate"`,
    [id, change.version, change.owner !== undefined, change.owner, change.priority],
  );
  return changed;
}

/** Marks, once each, the annual reviews whose notice has come and any review that is overdue. */
export const markReminded = (sql: Sql, today: IsoDate) =>
  sql.query<{ subjectId: string; reminded: 'due' | 'overdue' }>(
    `UPDATE reviews own SET reminded = CASE WHEN due_date < $1 THEN 'overdue' ELSE 'due' END
     FROM subjects s WHERE s.id = subject_id AND own.id = ANY (ARRAY(
       SELECT id FROM reviews WHERE status = 'open' AND (due_date < $1 OR notice_on <= $1)
         AND CASE WHEN due_date < $1 THEN reminded IS DISTINCT FROM 'overdue' ELSE reminded IS NULL END
       FOR NO KEY UPDATE SKIP LOCKED))
     RETURNING own.id, ${SUBJECT_AND_OWNER}, reminded, reason, summary, priority, due_date AS "dueDate"`,
    [today],
  );
