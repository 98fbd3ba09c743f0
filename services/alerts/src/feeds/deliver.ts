import type { Runtime } from '@notchwatch/runtime';
import { appendAudit, SYSTEM, type Sql } from '@notchwatch/store';
import { send, type FeedSettings, type Sendable } from './send.ts';

/** Seconds from each failed attempt to the next: eleven attempts in about sixteen hours. */
const BACKOFF = [1, 5, 30, 120, 600, 1800, 3600, 7200, 14_400, 28_800];
/** How long an attempt is left to the process that claimed it. If that dies, another tries again. */
const LEASE = '2 minutes';
const NO_MAIL_SERVER = 'Waiting for a notchwatch that has SMTP_URL set.';

/** The feeds with something to send that this process can send, and how soon. */
export async function feedsOwed(
  sql: Sql,
  { smtpUrl }: FeedSettings,
): Promise<{ id: string; inMs: number }[]> {
  const owed = await sql.query<{ id: string; channel: string; inMs: number }>(
    `SELECT f.id, channel, extract(epoch FROM min(next_attempt_at) - clock_timestamp())::float8 * 1000 AS "inMs"
     FROM deliveries JOIN feeds f ON f.id = feed_id WHERE next_attempt_at IS NOT NULL AND NOT paused GROUP BY f.id`,
  );
  const unsendable = smtpUrl ? [] : owed.filter(({ channel }) => channel === 'mail');
  if (unsendable.length > 0) {
    await sql.query(
      `UPDATE deliveries SET error = $2 WHERE feed_id = ANY ($1::bigint[]) AND status = 'pending' AND attempts = 0 AND error IS NULL`,
      [unsendable.map(({ id }) => id), NO_MAIL_SERVER],
    );
  }
  return owed.filter((feed) => !unsendable.includes(feed));
}

/** Attempts the feed's oldest delivery that is due. Returns whether one was delivered. */
export async function deliverNext(
  { database, clock, log }: Runtime,
  settings: FeedSettings,
  feedId: string,
): Promise<boolean> {
  const [delivery] = await database.query<Sendable & { id: string; attempts: number; name: string }>(
    `UPDATE deliveries d SET attempts = attempts + 1, next_attempt_at = now() + $2::interval FROM feeds f
     WHERE f.id = feed_id AND NOT paused AND d.id = (
       SELECT id FROM deliveries WHERE feed_id = $1 AND next_attempt_at <= now() ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED)
     RETURNING d.id, attempts, message_id AS "messageId", notification, name, channel, target, secret`,
    [feedId, LEASE],
  );
  if (!delivery) return false;
  const { id, attempts, name } = delivery;
  const { delivered, error, final } = await send(delivery, settings);
  const pause = delivered || final ? undefined : BACKOFF[attempts - 1];
  const status = delivered ? 'delivered' : pause === undefined ? 'failed' : 'pending';
  await database.transaction(async (sql) => {
    const saved = await sql.query(
      `UPDATE deliveries SET status = $3::text, error = $4, next_attempt_at = now() + make_interval(secs => $5),
         delivered_at = CASE WHEN $3 = 'delivered' THEN now() END
       WHERE id = $1 AND attempts = $2 RETURNING id`,
      [id, attempts, status, error, pause],
    );
    if (status === 'failed' && saved.length > 0)
      await appendAudit(
        sql,
        [{ type: 'delivery.failed', actor: SYSTEM, data: { id, name, attempts, note: error } }],
        clock(),
      );
  });
  if (error)
    log.warn(
      { feed: name, deliveryId: id, attempts, status },
      `A notification did not get through: ${error}`,
    );
  return delivered;
}
