import { isSecurityKey, type IsoDate, type Key } from '@notchwatch/events';
import type { Sql } from '../database/database.ts';
import { LOCKS } from '../database/locks.ts';
import { onlyRow } from '../database/sql.ts';
import { FOR_NOW } from '../subjects/dependencies.ts';
import { column, textArray } from './columns.ts';

export interface Filed {
  readonly key: Key;
  readonly date: IsoDate;
  readonly urgent: boolean;
}

export interface Filing {
  readonly key: Key;
  readonly sequence: number;
}

/** Files shared facts under their keys. A retracted one stays filed, for questions about the past. */
export async function fileShared(sql: Sql, filings: readonly Filing[]): Promise<void> {
  if (filings.length === 0) return;
  // In its own order, the index takes them in two thirds of the time.
  await sql.query(
    `INSERT INTO event_keys (key, event_sequence)
     SELECT * FROM unnest($1::text[], $2::bigint[]) AS given (key, sequence) ORDER BY key COLLATE "C"`,
    [textArray(filings.map(({ key }) => key)), `{${filings.map(({ sequence }) => sequence).join()}}`],
  );
}

/** From this many keys, listing all that the book looks up is quicker than asking about each. */
const MANY_KEYS = 10_000;

/** A feed covers the market, and few of its obligors are held. Securities are not listed, so all of those are kept. */
async function withoutUnheld(sql: Sql, filed: readonly Filed[]): Promise<Filed[]> {
  const { keys } = onlyRow(
    await sql.query<{ keys: Key[] | null }>(
      'SELECT json_agg(key) AS keys FROM (SELECT DISTINCT key FROM dependencies) AS held',
    ),
  );
  const held = new Set(keys);
  return filed.filter(({ key }) => held.has(key) || isSecurityKey(key));
}

/** The subjects that facts filed under these keys can matter to, each with the earliest date. */
export async function subjectsLookingUp(
  sql: Sql,
  all: readonly Filed[],
): Promise<{ subjectId: string; from: IsoDate; urgent: boolean }[]> {
  const filed = all.length < MANY_KEYS ? all : await withoutUnheld(sql, all);
  const earliestOnSecurity = filed.reduce(
    (earliest, { key, date }) => (isSecurityKey(key) && date < earliest ? date : earliest),
    FOR_NOW,
  );
  // The planner knows the length of an array, so it looks a few keys up and joins many in one pass.
  return sql.query(
    `WITH filed AS NOT MATERIALIZED (
            SELECT key, coalesce(date, $4) AS date, coalesce(urgent, $6) AS urgent
            FROM unnest($1::text[], $3::text[], $5::boolean[]) AS given (key, date, urgent)),
          reached AS (
            SELECT subject_id, date, urgent FROM filed JOIN dependencies USING (key) WHERE until IS NULL OR date <= until
            UNION ALL
            SELECT subject_id, date, urgent FROM security_dependencies, json_array_elements_text(keys) AS held (key) JOIN filed USING (key)
            WHERE $2 <> '${FOR_NOW}' AND until >= $2 AND date <= until)
     SELECT subject_id AS "subjectId", min(date) AS "from", bool_or(urgent) AS urgent FROM reached GROUP BY subject_id`,
    [
      textArray(filed.map(({ key }) => key)),
      earliestOnSecurity,
      ...column(filed.map(({ date }) => date)),
      ...column(filed.map(({ urgent }) => urgent)),
    ],
  );
}

/**
 * Counts a filing, and keeps rescores from saving until it commits. A subject that takes on one of its keys does so
 * either before this, and is found by `subjectsLookingUp`, or after the commit, and then sees that the count has moved.
 */
export async function beginFiling(sql: Sql): Promise<void> {
  await sql.query(
    `INSERT INTO filings AS f (id, count) SELECT 1, 1 FROM pg_advisory_xact_lock($1)
     ON CONFLICT (id) DO UPDATE SET count = f.count + 1`,
    [LOCKS.dependencies],
  );
}
