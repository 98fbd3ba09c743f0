import type { IsoDate } from '@notchwatch/events';
import type { Sql } from '../database/database.ts';
import { UNALERTED } from '../subjects/behind.ts';

/** The latest load of each sender on each channel. It hops along the index, since Kafka can make millions of loads. */
export const latestLoads = (sql: Sql) =>
  sql.query<{ channel: string; sender: string; loadId: string; at: Date }>(
    `WITH RECURSIVE latest AS (
       (SELECT channel, sender, id, recorded_at FROM loads WHERE channel IS NOT NULL AND sender IS NOT NULL
        ORDER BY channel DESC, sender DESC, id DESC LIMIT 1)
       UNION ALL
       SELECT next.* FROM latest, LATERAL (
         SELECT channel, sender, id, recorded_at FROM loads
         WHERE (channel, sender) < (latest.channel, latest.sender) AND sender IS NOT NULL
         ORDER BY channel DESC, sender DESC, id DESC LIMIT 1) AS next)
     SELECT channel, sender, id::text AS "loadId", recorded_at AS at FROM latest ORDER BY recorded_at DESC, id DESC`,
  );

/** The date of each agency's latest rating change, up to today. */
export const latestRatingDays = (sql: Sql, today: IsoDate) =>
  sql.query<{ agency: string; date: IsoDate }>(
    'SELECT agency, max(date) AS date FROM rating_days WHERE date <= $1 GROUP BY agency',
    [today],
  );

/** The subject that has waited longest for a rescore, whether or not that is failing. */
export async function oldestUnscored(sql: Sql) {
  const [oldest] = await sql.query<{ subjectId: string; name: string | null; seconds: number }>(
    `SELECT id AS "subjectId", name, extract(epoch FROM now() - stale_since)::float8 AS seconds
     FROM subjects WHERE stale_since IS NOT NULL ORDER BY stale_since, id LIMIT 1`,
  );
  return oldest;
}

/** One text for each subject that waits for the alert service. It stays the same for as long as that service does not reach it. */
export async function unalertedMarks(sql: Sql): Promise<string[]> {
  const rows = await sql.query<{ mark: string }>(
    `SELECT alerted_version || ' ' || id AS mark FROM subjects WHERE ${UNALERTED}`,
  );
  return rows.map(({ mark }) => mark);
}

/** Of the feeds that are not paused: those given up, and those that have failed or cannot be sent and are still owed. */
export async function failingDeliveries(sql: Sql): Promise<{ failed: number; retrying: number }> {
  const [counts] = await sql.query<{ failed: number; retrying: number }>(
    `SELECT count(*) FILTER (WHERE status = 'failed')::int AS failed, count(*) FILTER (WHERE status = 'pending')::int AS retrying
     FROM deliveries JOIN feeds ON feeds.id = feed_id
     WHERE NOT paused AND (status = 'failed' OR status = 'pending' AND error IS NOT NULL)`,
  );
  return counts ?? { failed: 0, retrying: 0 };
}

export async function followChecks(sql: Sql) {
  const [checks] = await sql.query<{ follows: number; failing: number; checkedAt: Date | null }>(
    `SELECT count(*)::int AS follows, count(error)::int AS failing, min(checked_at) AS "checkedAt" FROM follows`,
  );
  return checks ?? { follows: 0, failing: 0, checkedAt: null };
}
