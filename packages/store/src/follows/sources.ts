import { canonicalJson, type IsoDate } from '@notchwatch/events';
import { sourcesOf, survivorOf, type FollowedSource } from '@notchwatch/surveillance';
import type { Sql } from '../database/database.ts';
import { loadMerges } from '../mending/merges.ts';
import { findFollows } from './follows.ts';

/** As they were last found to be. With no ids, all of them. */
export async function loadSources(sql: Sql, ids?: readonly string[]): Promise<Map<string, FollowedSource>> {
  const rows = await sql.query<{ id: string; body: FollowedSource }>(
    'SELECT subject_id AS id, body FROM followed_sources WHERE $1::text[] IS NULL OR subject_id = ANY ($1)',
    [ids],
  );
  return new Map(rows.map(({ id, body }) => [id, body]));
}

/** Works out what the alert rules are told of each followed subject. Where that has changed, its alerts fall due. */
export async function checkSources(sql: Sql, now: Date, today: IsoDate): Promise<void> {
  const follows = await findFollows(sql);
  const merges = await loadMerges(
    sql,
    follows.flatMap(({ subjects }) => subjects.map(({ id }) => id)),
  );
  const before = await loadSources(sql);
  const after = sourcesOf(follows, now, (id) => survivorOf(merges, id), before);
  const changed = [...new Set([...before.keys(), ...after.keys()])]
    .filter((id) => canonicalJson(before.get(id) ?? null) !== canonicalJson(after.get(id) ?? null))
    .sort()
    .map((id) => ({ id, body: after.get(id) }));
  if (changed.length === 0) return;
  await sql.query(
    `WITH given AS (SELECT * FROM jsonb_to_recordset($1::jsonb) AS given (id text, body jsonb)),
       dropped AS (DELETE FROM followed_sources USING given WHERE subject_id = id AND given.body IS NULL),
       saved AS (INSERT INTO followed_sources SELECT id, body FROM given WHERE body IS NOT NULL
                 ON CONFLICT (subject_id) DO UPDATE SET body = excluded.body)
     UPDATE subjects SET recheck_on = $2
     WHERE id = ANY (ARRAY(SELECT id FROM subjects WHERE id IN (SELECT id FROM given) ORDER BY id FOR NO KEY UPDATE))`,
    [JSON.stringify(changed), today],
  );
}
