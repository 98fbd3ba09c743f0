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
  const light = {
    include: { feed: { select: { name: true } } },
    omit: { notification: true, recipients: true },
  } as const;
  return readPage(delivery, where, filter, (query) =>
    delivery.findMany({ ...query, ...light, orderBy: { id: 'desc' } }),
  );
}

export const requeueDelivery = (sql: Sql, id: string) =>
  sql.query(
    `UPDATE deliveries SET status = 'pending', attempts = 0, next_attempt_at = now(), delivered_at = NULL, recipients = '{}'
     WHERE id = $1`,
    [id],
  );

/** The feeds that have something to send, and how soon. */
export const feedsWithDeliveries = (sql: Sql) =>
  sql.query<{ id: string; channel: string; inMs: number }>(
    `SELECT f.id, channel, extract(epoch FROM greatest(min(next_attempt_at), held_until) - clock_timestamp())::float8 * 1000 AS "inMs"
     FROM deliveries JOIN feeds f ON f.id = feed_id WHERE next_attempt_at IS NOT NULL AND NOT paused GROUP BY f.id`,
  );

/** Says why the untried deliveries of these feeds are waiting. */
export const explainWait = (sql: Sql, feedIds: readonly string[], why: string) =>
  sql.query(
    `UPDATE deliveries SET error = $2 WHERE feed_id = ANY ($1::bigint[]) AND status = 'pending' AND attempts = 0 AND error IS NULL`,
    [feedIds, why],
  );

/** Sends the feed nothing for this long. Zero ends a hold. */
export const holdFeed = (sql: Sql, feedId: string, seconds: number) =>
  sql.query(
    `UPDATE feeds SET held_until = now() + make_interval(secs => nullif($2::float8, 0)) WHERE id = $1`,
    [feedId, seconds],
  );

/** The mail addresses for which the server has given its last word. */
export type Recipients = Record<string, 'accepted' | 'refused'>;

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
  readonly recipients: Recipients;
}

/** Takes the feed's oldest delivery that is due, and counts the attempt. */
export async function claimDelivery(sql: Sql, feedId: string): Promise<ClaimedDelivery | undefined> {
  const [delivery] = await sql.query<ClaimedDelivery>(
    `UPDATE deliveries d SET attempts = attempts + 1, next_attempt_at = now() + $2::interval FROM feeds f
     WHERE f.id = feed_id AND NOT paused AND (held_until IS NULL OR held_until <= now()) AND d.id = (
       SELECT id FROM deliveries WHERE feed_id = $1 AND next_attempt_at <= now() ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED)
     RETURNING d.id, attempts, message_id AS "messageId", notification, name, channel, target, secret, recipients`,
    [feedId, LEASE],
  );
  return delivery;
}

/** False if the delivery has been claimed again, or resent, meanwhile. */
export async function saveAttempt(
  sql: Sql,
  { id, attempts }: ClaimedDelivery,
  {
    status,
    error,
    pause,
    recipients,
  }: { status: string; error?: string; pause?: number; recipients?: Recipients },
): Promise<boolean> {
  const saved = await sql.query(
    `UPDATE deliveries SET status = $3::text, error = $4, next_attempt_at = now() + make_interval(secs => $5),
       delivered_at = CASE WHEN $3 = 'delivered' THEN now() END, recipients = coalesce($6, recipients)
     WHERE id = $1 AND attempts = $2 RETURNING id`,
    [id, attempts, status, error, pause, recipients && JSON.stringify(recipients)],
  );
  return saved.length > 0;
}
