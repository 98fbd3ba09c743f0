import type { Sql } from '../database/database.ts';

/** Every id in the book, with its name. */
export const subjectLabels = (sql: Sql) =>
  sql.query<{ subjectId: string; name: string | null; mergedInto: string | null }>(
    'SELECT id AS "subjectId", name, merged_into AS "mergedInto" FROM subjects WHERE NOT retracted ORDER BY id',
  );

/** Gives a new id its row, so that a rename can lock it. False if the id is in use. */
export const claimSubjectId = async (sql: Sql, id: string): Promise<boolean> =>
  (await sql.query('INSERT INTO subjects (id) VALUES ($1) ON CONFLICT DO NOTHING RETURNING id', [id]))
    .length > 0;

/** Says why a subject's unresolved alerts are about to close, and who closed them. Returns their ids. */
export async function noteResolution(
  sql: Sql,
  subjectId: string,
  resolution: 'archived' | 'merged',
  actor: string,
): Promise<string[]> {
  const alerts = await sql.query<{ id: string }>(
    `UPDATE alerts SET resolution = $2, handled_by = $3 WHERE subject_id = $1 AND holding IS NOT NULL AND status <> 'resolved'
     RETURNING id`,
    [subjectId, resolution, actor],
  );
  return alerts.map(({ id }) => id);
}

/** Alerts and reviews follow a change of id with all that was done about them, and nobody is told of them again. */
export async function moveWork(sql: Sql, from: string, to: string): Promise<void> {
  for (const table of ['alerts', 'reviews'])
    await sql.query(`UPDATE ${table} SET subject_id = $2, version = version + 1 WHERE subject_id = $1`, [
      from,
      to,
    ]);
}

export const hasPendingApproval = async (sql: Sql, subjectId: string): Promise<boolean> =>
  (await sql.query(`SELECT FROM approvals WHERE status = 'pending' AND subject_id = $1`, [subjectId]))
    .length > 0;
