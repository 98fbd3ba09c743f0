import type { Sql } from '../database/database.ts';
import { STALE } from './behind.ts';

/** By subject, the methodology that its next rescore will probably use. It serves only to order the work. */
export async function expectedMethodologies(
  sql: Sql,
  subjectIds: readonly string[],
): Promise<Map<string, string | null>> {
  const rows = await sql.query<{ id: string; methodology: string | null }>(
    `SELECT id, coalesce(methodology, (
              SELECT data ->> 'methodology' FROM events
              WHERE subject_id = s.id AND type IN ('subject.registered', 'deal.described') AND data ->> 'methodology' IS NOT NULL
              ORDER BY sequence DESC LIMIT 1)) AS methodology
     FROM subjects s WHERE id = ANY ($1::text[])`,
    [subjectIds],
  );
  return new Map(rows.map(({ id, methodology }) => [id, methodology]));
}

/** Subjects that have waited this long for an urgent rescore, and have events whose alerts need none. */
export function gatesAwaitingRescore(sql: Sql, waitedSeconds: number): Promise<{ subjectId: string }[]> {
  return sql.query(
    `SELECT id AS "subjectId" FROM subjects s
     WHERE stale_since <= now() - make_interval(secs => $1) AND ${STALE} AND urgent AND assessed_version > 0
       AND EXISTS (SELECT FROM events WHERE subject_id = s.id AND type IN ('redemptions.restricted', 'material-event.reported'))
     ORDER BY id`,
    [waitedSeconds],
  );
}
