import { METHODOLOGIES } from '@notchwatch/methodologies';
import type { Sql } from '../database/database.ts';
import { STALE } from './behind.ts';

const SIMULATING = METHODOLOGIES.filter(({ simulates }) => simulates).map(({ id }) => id);

/** Those of the subjects whose rescore is expected to simulate. A loan tape may name the methodology, but is too long to read for it. */
export async function expectedToSimulate(sql: Sql, subjectIds: readonly string[]): Promise<Set<string>> {
  const rows = await sql.query<{ id: string }>(
    `SELECT id FROM subjects s WHERE id = ANY ($1::text[]) AND coalesce(
       coalesce(methodology, (
         SELECT data ->> 'methodology' FROM events
         WHERE subject_id = s.id AND type IN ('subject.registered', 'deal.described') AND data ->> 'methodology' IS NOT NULL
         ORDER BY sequence DESC LIMIT 1)) = ANY ($2::text[]),
       EXISTS (SELECT FROM events WHERE subject_id = s.id AND type = 'loans.reported'))`,
    [subjectIds, SIMULATING],
  );
  return new Set(rows.map(({ id }) => id));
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
