import type { DueReview } from '@notchwatch/surveillance';
import type { Sql } from '../database/database.ts';
import type { LockedSubject } from '../subjects/load-subjects.ts';

export interface ReviewChange {
  readonly type: 'opened' | 'moved' | 'completed' | 'lapsed';
  readonly id: string;
  readonly subjectId: string;
  readonly reason: string;
  readonly summary: string;
  readonly priority: string;
  readonly dueDate: string;
  readonly owner: string | null;
}

const CHANGED = 'id, subject_id AS "subjectId", reason, summary, priority, due_date AS "dueDate", owner';

/** Makes the open reviews those that are owed. One that is no longer owed has lapsed, unless a decision concludes it. */
export async function saveReviews(
  sql: Sql,
  owed: readonly { readonly subject: LockedSubject; readonly due: readonly DueReview[] }[],
  now: Date,
  decision?: { readonly actor: string; readonly summary: string },
): Promise<ReviewChange[]> {
  const closing = owed.flatMap(({ subject, due }) =>
    subject.reviews
      .filter((review) => !due.some(({ occasion }) => occasion === review.occasion))
      .map(({ id }) => id),
  );
  const closed =
    closing.length === 0
      ? []
      : await sql.query<ReviewChange>(
          `UPDATE reviews SET status = 'closed', pending = NULL, closed_at = $2, closed_by = $3, conclusion = $4, version = version + 1
           WHERE id = ANY ($1::bigint[]) RETURNING $5::text AS type, ${CHANGED}`,
          [
            closing,
            now,
            decision?.actor,
            decision?.summary ?? 'No longer called for.',
            decision ? 'completed' : 'lapsed',
          ],
        );

  const changed = owed.flatMap(({ subject, due }) =>
    due
      .filter(
        (review) =>
          !subject.reviews.some(
            ({ occasion, summary, keptSince, dueDate, noticeOn }) =>
              occasion === review.occasion &&
              summary === review.summary &&
              dueDate === review.dueDate &&
              noticeOn === (review.noticeOn ?? null) &&
              keptSince === (review.keptSince ?? null),
          ),
      )
      .map((review) => ({ subjectId: subject.state.subjectId, ...review })),
  );
  if (changed.length === 0) return closed;
  const written = await sql.query<ReviewChange>(
    `INSERT INTO reviews (subject_id, occasion, reason, summary, priority, due_date, kept_since, called_on, notice_on,
                          pending, status, opened_at)
     SELECT *, occasion, 'open', $2 FROM jsonb_to_recordset($1::jsonb)
       AS given ("subjectId" text, occasion text, reason text, summary text, priority text, "dueDate" text, "keptSince" text,
                 "calledOn" text, "noticeOn" text)
     ON CONFLICT (subject_id, pending) DO UPDATE SET summary = excluded.summary, kept_since = excluded.kept_since,
       due_date = excluded.due_date, called_on = excluded.called_on, notice_on = excluded.notice_on,
       reminded = CASE WHEN excluded.due_date <= reviews.due_date THEN reviews.reminded END,
       version = reviews.version + (excluded.due_date <> reviews.due_date)::int
     RETURNING 'opened' AS type, ${CHANGED}`,
    [JSON.stringify(changed), now],
  );
  const wasDue = new Map(
    owed.flatMap(({ subject }) => subject.reviews.map(({ id, dueDate }) => [id, dueDate])),
  );
  const news = written
    .filter(({ id, dueDate }) => wasDue.get(id) !== dueDate)
    .map((review): ReviewChange => (wasDue.has(review.id) ? { ...review, type: 'moved' } : review));
  return [...closed, ...news];
}
