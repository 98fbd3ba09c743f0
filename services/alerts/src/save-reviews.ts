import type { Sql } from '@notchwatch/store';
import type { DueReview } from '@notchwatch/surveillance';
import type { LockedSubject } from './load-subjects.ts';

/** Makes the open reviews those that are owed. One that is no longer owed is closed. */
export async function saveReviews(
  sql: Sql,
  owed: readonly { readonly subject: LockedSubject; readonly due: readonly DueReview[] }[],
  now: Date,
): Promise<void> {
  const closing = owed.flatMap(({ subject, due }) =>
    subject.reviews
      .filter((review) => !due.some(({ occasion }) => occasion === review.occasion))
      .map(({ id }) => id),
  );
  if (closing.length > 0) {
    await sql.query(`UPDATE reviews SET status = 'closed', closed_at = $2 WHERE id = ANY ($1::bigint[])`, [
      closing,
      now,
    ]);
  }

  const changed = owed.flatMap(({ subject, due }) =>
    due
      .filter(
        (review) =>
          !subject.reviews.some(
            ({ occasion, summary }) => occasion === review.occasion && summary === review.summary,
          ),
      )
      .map((review) => ({ subjectId: subject.state.subjectId, ...review })),
  );
  if (changed.length === 0) return;
  await sql.query(
    `INSERT INTO reviews AS r (subject_id, occasion, reason, summary, priority, due_date, status, opened_at)
     SELECT *, 'open', $2 FROM jsonb_to_recordset($1::jsonb)
       AS given ("subjectId" text, occasion text, reason text, summary text, priority text, "dueDate" text)
     ON CONFLICT (subject_id, occasion) DO UPDATE SET
       summary = excluded.summary, status = 'open', closed_at = NULL,
       due_date = CASE WHEN r.status = 'open' THEN r.due_date ELSE excluded.due_date END`,
    [JSON.stringify(changed), now],
  );
}
