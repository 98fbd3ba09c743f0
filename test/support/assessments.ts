import { compareText } from '@notchwatch/events';
import { loadRecordedAssessments, type Sql } from '@notchwatch/store';

/** Stores a subject's assessments as 0.1.0 did, so that a test can alter them in SQL. */
export async function storeWhole(sql: Sql, subjectId: string): Promise<void> {
  const rows = await sql.query<{ id: string }>('SELECT id FROM assessments WHERE subject_id = $1', [
    subjectId,
  ]);
  for (const { id, assessment } of await loadRecordedAssessments(
    sql,
    rows.map((row) => row.id),
  ))
    await sql.query('UPDATE assessments SET body = $2, packed = NULL, base_id = NULL WHERE id = $1', [
      id,
      JSON.stringify(assessment),
    ]);
}

/** By subject. */
export async function assessmentsInForce(sql: Sql) {
  const rows = await sql.query<{ id: string }>(
    'SELECT assessment_id AS id FROM subjects WHERE assessment_id IS NOT NULL',
  );
  const stored = await loadRecordedAssessments(
    sql,
    rows.map(({ id }) => id),
  );
  return new Map(
    stored
      .sort((a, b) => compareText(a.subjectId, b.subjectId))
      .map(({ subjectId, assessment }) => [subjectId, assessment]),
  );
}
