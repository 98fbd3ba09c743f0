import { canonicalJson, type IsoDate } from '@notchwatch/events';
import { stoppedFeeds, type RatingDay, type StoppedFeed, type Thresholds } from '@notchwatch/surveillance';
import type { Sql } from '../database/database.ts';
import { loadPolicy } from '../policy/policies.ts';

const SETTING = 'stoppedRatingFeeds';

export async function addRatingDays(sql: Sql, days: readonly RatingDay[]): Promise<void> {
  if (days.length === 0) return;
  await sql.query(
    `INSERT INTO rating_days (agency, date)
     SELECT * FROM json_to_recordset($1::json) AS given (agency text, date text) ON CONFLICT DO NOTHING`,
    [JSON.stringify(days)],
  );
}

/** As they were last found to be. */
export async function loadStoppedFeeds(sql: Sql): Promise<StoppedFeed[]> {
  const rows = await sql.query<{ value: StoppedFeed[] }>('SELECT value FROM settings WHERE name = $1', [
    SETTING,
  ]);
  return rows[0]?.value ?? [];
}

/** The feeds that count as stopped under these thresholds. */
export async function findStoppedFeeds(
  sql: Sql,
  today: IsoDate,
  thresholds: Thresholds,
): Promise<StoppedFeed[]> {
  const days = await sql.query<RatingDay>(
    `SELECT agency, date FROM (SELECT DISTINCT agency FROM rating_days) AS agencies,
       LATERAL (SELECT date FROM rating_days WHERE agency = agencies.agency AND date <= $1 ORDER BY date DESC LIMIT $2) AS latest`,
    [today, thresholds.feedPaceDays],
  );
  return stoppedFeeds(days, today, thresholds);
}

/** Looks for feeds that have stopped or started again. If there are any, every subject's alerts fall due. */
export async function checkRatingFeeds(sql: Sql, today: IsoDate): Promise<void> {
  const stopped = canonicalJson(await findStoppedFeeds(sql, today, (await loadPolicy(sql)).thresholds));
  if (stopped === canonicalJson(await loadStoppedFeeds(sql))) return;
  await sql.query(
    `WITH saved AS (INSERT INTO settings (name, value) VALUES ($1, $2::jsonb) ON CONFLICT (name) DO UPDATE SET value = excluded.value)
     UPDATE subjects SET recheck_on = $3 WHERE id = ANY (ARRAY(SELECT id FROM subjects ORDER BY id FOR NO KEY UPDATE))`,
    [SETTING, stopped, today],
  );
}
