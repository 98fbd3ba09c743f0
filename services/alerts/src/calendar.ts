import { addDays } from '@notchwatch/events';
import { todayOn, type Runtime } from '@notchwatch/runtime';
import { appendAudit, SYSTEM } from '@notchwatch/store';

/** An annual review is announced this many days before it is due. */
const NOTICE_DAYS = 30;

type Means = Pick<Runtime, 'database' | 'clock'>;
interface Row {
  readonly id: string;
  readonly subjectId: string;
}

const SUBJECT = `s.id AS "subjectId", s.name AS "subjectName", coalesce(own.owner, s.owner) AS owner`;

/** Opens the alerts whose snooze has run out, however long ago. */
export function endSnoozes({ database, clock }: Means): Promise<void> {
  return database.transaction(async (sql) => {
    const woken = await sql.query<Row>(
      `UPDATE alerts own SET status = 'open', snoozed_until = NULL, handled_by = NULL, handled_severity = NULL,
         handled_gravity = NULL, updated_at = $2, version = version + 1
       FROM subjects s WHERE s.id = subject_id
         AND own.id = ANY (ARRAY(SELECT id FROM alerts WHERE snoozed_until <= $1 FOR NO KEY UPDATE SKIP LOCKED))
       RETURNING own.id, ${SUBJECT}, own.status, kind, severity, summary, group_key AS "groupKey", muted_by AS "mutedBy", details`,
      [todayOn(clock), clock()],
    );
    await appendAudit(
      sql,
      woken.map((data) => ({
        type: 'alert.woken',
        actor: SYSTEM,
        subjectId: data.subjectId,
        alertId: data.id,
        data,
      })),
      clock(),
    );
  });
}

/** Announces, once each, that an annual review is near and that any review is overdue. */
export function remindOfReviews({ database, clock }: Means): Promise<void> {
  const today = todayOn(clock);
  return database.transaction(async (sql) => {
    const due = await sql.query<Row & { reminded: string }>(
      `UPDATE reviews own SET reminded = CASE WHEN due_date < $1 THEN 'overdue' ELSE 'due' END
       FROM subjects s WHERE s.id = subject_id AND own.id = ANY (ARRAY(
         SELECT id FROM reviews WHERE status = 'open' AND due_date <= $2
           AND CASE WHEN due_date < $1 THEN reminded IS DISTINCT FROM 'overdue' ELSE reason = 'annual' AND reminded IS NULL END
         FOR NO KEY UPDATE SKIP LOCKED))
       RETURNING own.id, ${SUBJECT}, reminded, reason, summary, priority, due_date AS "dueDate"`,
      [today, addDays(today, NOTICE_DAYS)],
    );
    await appendAudit(
      sql,
      due.map(({ reminded, ...data }) => ({
        type: `review.${reminded}`,
        actor: SYSTEM,
        subjectId: data.subjectId,
        data,
      })),
      clock(),
    );
  });
}
