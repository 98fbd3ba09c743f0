import { randomUUID } from 'node:crypto';
import type { Notification } from '@notchwatch/surveillance';
import type { Database, Sql } from '../database/database.ts';
import { bigId, insertedId, readPage, type Paging } from '../database/rows.ts';

/** How long an attempt is left to the process that claimed it. If that dies, another tries again. */
const LEASE = '2 minutes';

/** Queues a notification for a feed, and returns the delivery's id. */
export const addDelivery = (sql: Sql, feedId: string, notification: Notification) =>
  insertedId(
    sql,
    'INSERT INTO deliveries (feed_id, message_id, title, notification) VALUES ($1, $2, $3, $4) RETURNING id',
    [feedId, `msg_${randomUUID().replaceAll('-', '')}`, notification.title, JSON.stringify(notification)],
  );

export type DeliveryFilter = Paging & Partial<Record<'id' | 'status' | 'feedId', string>>;

export function findDeliveries({ prisma: { delivery } }: Database, filter: DeliveryFilter) {
  const where = { id: bigId(filter.id), status: filter.status, feedId: bigId(filter.feedId) };
  const light = { include: { feed: { select: { name: true } } }, omit: { notification: true } } as const;
  return readPage(delivery, where, filter, (query) =>
    delivery.findMany({ ...query, ...light, orderBy: { id: 'desc' } }),
  );
}

export const requeueDelivery = (sql: Sql, id: string) =>
  sql.query(
    `UPDATE deliveries SET status = 'pending', attempts = 0, next_attempt_at = now(), delivered_at = NULL WHERE id = $1`,
    [id],
  );

/** The feeds that have something to send, and how soon. */
export const feedsWithDeliveries = (sql: Sql) =>
  sql.query<{ id: string; channel: string; inMs: number }>(
    `SELECT f.id, channel, extract(epoch FROM min(next_attempt_at) - clock_timestamp())::float8 * 1000 AS "inMs"
     FROM deliveries JOIN feeds f ON f.id = feed_id WHERE next_attempt_at IS NOT NULL AND NOT paused GROUP BY f.id`,
  );

/** Says why the untried deliveries of these feeds are waiting. */
export const explainWait = (sql: Sql, feedIds: readonly string[], why: string) =>
  sql.query(
    `UPDATE deliveries SET error = $2 WHERE feed_id = ANY ($1::bigint[]) AND status = 'pending' AND attempts = 0 AND error IS NULL`,
    [feedIds, why],
  );

export interface ClaimedDelivery {
  readonly id: string;
  readonly attempts: number;
  /** The feed's. */
  readonly name: string;
  readonly messageId: string;
  readonly notification: Notification;
  readonly channel: string;
  readonly target: string;
  readonly secret: string | null;
}

/** Takes the feed's oldest delivery that is due, and counts the attempt. */
export async function claimDelivery(sql: Sql, feedId: string): Promise<ClaimedDelivery | undefined> {
  const [delivery] = await sql.query<ClaimedDelivery>(
    `UPDATE deliveries d SET attempts = attempts + 1, next_attempt_at = now() + $2::interval FROM feeds f
     WHERE f.id = feed_id AND NOT paused AND d.id = (
       SELECT id FROM deliveries WHERE feed_id = $1 AND next_attempt_at <= now() ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED)
     RETURNING d.id, attempts, message_id AS "messageId", notification, name, channel, target, secret`,
    [feedId, LEASE],
  );
  return delivery;
}

/** False if the delivery has been claimed again, or resent, meanwhile. */
export async function saveAttempt(
  sql: Sql,
  { id, attempts }: ClaimedDelivery,
  { status, error, pause }: { status: string; error?: string; pause?: number },
): Promise<boolean> {
  const saved = await sql.query(
    `UPDATE deliveries SET status = $3::text, error = $4, next_attempt_at = now() + make_interval(secs => $5),
       delivered_at = CASE WHEN $3 = 'delivered' THEN now() END
     WHERE id = $1 AND attempts = $2 RETURNING id`,
    [id, attempts, status, error, pause],
  );
  return saved.length > 0;
}
