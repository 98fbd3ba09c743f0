import { isSecurityKey, type IsoDate, type Key } from '@notchwatch/events';
import type { Sql } from '../database/database.ts';
import { LOCKS } from '../database/locks.ts';
import { FOR_NOW } from '../subjects/dependencies.ts';

export interface Filed {
  readonly key: Key;
  readonly date: IsoDate;
  readonly urgent: boolean;
}

/** Files shared facts under their keys. A retracted one stays filed, for questions about the past. */
export async function fileShared(
  sql: Sql,
  filings: readonly { key: Key; sequence: string }[],
): Promise<void> {
  if (filings.length === 0) return;
  const keys = filings.map(({ key }) => key);
  await sql.query(
    'INSERT INTO event_keys (key, event_sequence) SELECT * FROM unnest($1::text[], $2::bigint[])',
    [keys, filings.map(({ sequence }) => sequence)],
  );
}

/** The subjects that facts filed under these keys can matter to, each with the earliest date. */
export function subjectsLookingUp(
  sql: Sql,
  filed: readonly Filed[],
): Promise<{ subjectId: string; from: IsoDate; urgent: boolean }[]> {
  const dates = filed.flatMap(({ key, date }) => (isSecurityKey(key) ? [date] : []));
  const earliestOnSecurity = dates.reduce((earliest, date) => (date < earliest ? date : earliest), FOR_NOW);
  return sql.query(
    `WITH filed AS (SELECT * FROM json_to_recordset($1::json) AS given (key text, date text, urgent boolean)),
          reached AS (
            SELECT subject_id, date, urgent FROM filed JOIN dependencies USING (key) WHERE until IS NULL OR date <= until
            UNION ALL
            SELECT subject_id, date, urgent FROM security_dependencies, json_array_elements_text(keys) AS held (key) JOIN filed USING (key)
            WHERE $2 <> '${FOR_NOW}' AND until >= $2 AND date <= until)
     SELECT subject_id AS "subjectId", min(date) AS "from", bool_or(urgent) AS urgent FROM reached GROUP BY subject_id`,
    [JSON.stringify(filed, ['key', 'date', 'urgent']), earliestOnSecurity],
  );
}

/**
 * Counts a filing, and keeps rescores from saving until it commits. A subject that takes on one of its keys does so
 * either before this, and is found by `subjectsLookingUp`, or after the commit, and then sees that the count has moved.
 */
export async function beginFiling(sql: Sql): Promise<void> {
  await sql.query('SELECT pg_advisory_xact_lock($1)', [LOCKS.dependencies]);
  await sql.query(
    'INSERT INTO filings AS f (id, count) VALUES (1, 1) ON CONFLICT (id) DO UPDATE SET count = f.count + 1',
  );
}
