import { canonicalJson, type IsoDate } from '@notchwatch/events';
import { DEFAULT_POLICY, stoppedFeeds, type RatingDay, type StoppedFeed } from '@notchwatch/surveillance';
import type { Database, Sql } from '../database/database.ts';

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

/** Looks for feeds that have stopped or started again. If there are any, every subject's alerts fall due. */
export async function checkRatingFeeds(database: Database, today: IsoDate): Promise<void> {
  const days = await database.query<RatingDay>(
    `SELECT agency, date FROM (SELECT DISTINCT agency FROM rating_days) AS agencies,
       LATERAL (SELECT date FROM rating_days WHERE agency = agencies.agency AND date <= $1 ORDER BY date DESC LIMIT $2) AS latest`,
    [today, DEFAULT_POLICY.feedPaceDays],
  );
  const stopped = canonicalJson(stoppedFeeds(days, today, DEFAULT_POLICY));
  if (stopped === canonicalJson(await loadStoppedFeeds(database))) return;
  await database.query(
    `WITH saved AS (INSERT INTO settings (name, value) VALUES ($1, $2::jsonb) ON CONFLICT (name) DO UPDATE SET value = excluded.value)
     UPDATE subjects SET recheck_on = $3 WHERE id = ANY (ARRAY(SELECT id FROM subjects ORDER BY id FOR NO KEY UPDATE))`,
    [SETTING, stopped, today],
  );
}
