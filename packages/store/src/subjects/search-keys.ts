import { isSecurityKey, type Key } from '@notchwatch/events';
import type { Sql } from '../database/database.ts';
import { notRetracted } from '../events/retracted.ts';

/** The key of every name that any subject has looked up. It steps from one key to the next in the index. */
export async function namesLookedUp(sql: Sql): Promise<Key[]> {
  const rows = await sql.query<{ key: Key }>(
    `WITH RECURSIVE keys AS (
       SELECT min(key) AS key FROM dependencies
       UNION ALL SELECT (SELECT min(key) FROM dependencies WHERE key > keys.key) FROM keys WHERE key IS NOT NULL)
     SELECT key FROM keys WHERE key LIKE 'name:%' OR key LIKE 'sovereign:%'`,
  );
  return rows.map(({ key }) => key);
}

/** The keys that shared facts are filed under: these, and the names that have all of these words in them. */
export async function keysOnRecord(
  sql: Sql,
  exact: readonly Key[],
  words: readonly string[],
): Promise<Key[]> {
  const rows = await sql.query<{ key: Key }>(
    `SELECT DISTINCT key FROM event_keys
     WHERE (key = ANY ($1::text[]) OR cardinality($2::text[]) > 0 AND key LIKE ALL ($2::text[]))
       AND ${notRetracted('event_keys.event_sequence')}`,
    [exact, words.map((word) => `name:%${word.replace(/[\\%_]/g, '\\$&')}%`)],
  );
  return rows.map(({ key }) => key);
}

const SUBJECTS_READ = 3;

/** For each of these keys that any subject has looked up: a few of the subjects that do so now. */
export async function lookupsOf(
  sql: Sql,
  keys: readonly Key[],
): Promise<{ key: Key; subjectIds: string[] }[]> {
  return sql.query(
    `SELECT key, ARRAY(SELECT subject_id FROM dependencies d JOIN subjects s ON s.id = subject_id
                       WHERE d.key = given.key AND until IS NULL AND archived_on IS NULL LIMIT ${SUBJECTS_READ}) AS "subjectIds"
     FROM unnest($1::text[]) AS given (key) WHERE EXISTS (SELECT FROM dependencies d WHERE d.key = given.key)
     UNION ALL
     SELECT key, ARRAY(SELECT subject_id FROM security_dependencies
                       WHERE until = 'now' AND strpos(keys::text, to_json(key)::text) > 0 LIMIT ${SUBJECTS_READ})
     FROM unnest($2::text[]) AS given (key)`,
    [keys.filter((key) => !isSecurityKey(key)), keys.filter(isSecurityKey)],
  );
}

/** The sequence numbers of the events behind these subjects' assessments in force. */
export async function inputsInForce(sql: Sql, subjectIds: readonly string[]): Promise<number[]> {
  const rows = await sql.query<{ sequence: number }>(
    `SELECT DISTINCT unnest(a.inputs)::float8 AS sequence FROM subjects s JOIN assessments a ON a.id = s.assessment_id
     WHERE s.id = ANY ($1::text[])`,
    [subjectIds],
  );
  return rows.map(({ sequence }) => sequence);
}

/** The subjects in the book whose assessments in force look up any of these keys. */
export const subjectsNaming = (sql: Sql, keys: readonly Key[]) =>
  sql.query<{ subjectId: string; subjectName: string | null }>(
    `SELECT id AS "subjectId", name AS "subjectName" FROM subjects WHERE archived_on IS NULL AND merged_into IS NULL AND NOT retracted
       AND id IN (SELECT subject_id FROM dependencies WHERE key = ANY ($1::text[]) AND until IS NULL) ORDER BY id`,
    [keys],
  );
