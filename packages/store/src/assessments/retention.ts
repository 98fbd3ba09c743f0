import { typesWith } from '@notchwatch/events';
import type { Database, Sql } from '../database/database.ts';
import { behind } from '../subjects/behind.ts';

export interface Retention {
  readonly madeBefore: Date;
  /** The present version of each methodology. Assessments under any other cannot be reproduced, so they are kept. */
  readonly versions: Readonly<Record<string, string>>;
}

/** Any JSON field whose name ends in `assessmentId`, so that a new way of citing one is covered too. */
const CITATION = String.raw`[aA]ssessmentId": ?"(\d+)"`;

export const subjectsWithAssessmentsBefore = async (sql: Sql, madeBefore: Date): Promise<string[]> =>
  (
    await sql.query<{ id: string }>(
      'SELECT DISTINCT subject_id AS id FROM assessments WHERE created_at < $1 ORDER BY 1',
      [madeBefore],
    )
  ).map(({ id }) => id);

/** Deletes the subjects' old assessments that nothing cites or is packed against, and returns how many there were. */
export function deleteUncited(
  database: Database,
  subjectIds: readonly string[],
  { madeBefore, versions }: Retention,
): Promise<number> {
  return database.transaction(async (sql) => {
    // A rescore may take an old assessment up again, so only a subject that is owed none is touched, under its lock.
    const settled = await sql.query<{ id: string }>(
      `SELECT id FROM subjects WHERE id = ANY ($1::text[]) AND stale_since IS NULL AND NOT ${behind()}
       ORDER BY id FOR NO KEY UPDATE SKIP LOCKED`,
      [subjectIds],
    );
    const deleteOnce = () =>
      sql.query(
        `WITH documents (text) AS (
              SELECT history::text FROM subjects WHERE id = ANY ($1::text[])
              UNION ALL SELECT data::text FROM audit_trail WHERE subject_id = ANY ($1::text[])
              UNION ALL SELECT details::text FROM alerts WHERE subject_id = ANY ($1::text[])
              UNION ALL SELECT data::text FROM events WHERE subject_id = ANY ($1::text[]) AND type = ANY ($5::text[])),
            cited (id) AS (
              SELECT found[1] FROM documents, regexp_matches(text, $4, 'g') AS found
              UNION SELECT assessment_id::text FROM subjects WHERE id = ANY ($1::text[])
              UNION SELECT assessment_id::text FROM alerts WHERE subject_id = ANY ($1::text[])
              UNION SELECT assessment_id::text FROM approvals WHERE subject_id = ANY ($1::text[]))
       DELETE FROM assessments a
       WHERE subject_id = ANY ($1::text[]) AND created_at < $2 AND NOT EXISTS (SELECT FROM cited WHERE cited.id = a.id::text)
         AND body ->> 'methodologyVersion' = $3::jsonb ->> (body ->> 'methodology')
         AND NOT EXISTS (SELECT FROM assessments later WHERE later.base_id = a.id)
       RETURNING 1`,
        [settled.map(({ id }) => id), madeBefore, JSON.stringify(versions), CITATION, typesWith('action')],
      );
    // A base can go once all that were packed against it have gone.
    let deleted = 0;
    for (let more; (more = (await deleteOnce()).length) > 0;) deleted += more;
    return deleted;
  });
}
