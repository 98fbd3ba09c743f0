import { randomUUID } from 'node:crypto';
import type { Notification } from '@notchwatch/surveillance';
import type { Sql } from '../database/database.ts';

/** Queues a notification for a feed, and returns the delivery's id. */
export async function addDelivery(
  sql: Sql,
  feedId: string,
  notification: Notification,
): Promise<string | undefined> {
  const [added] = await sql.query<{ id: string }>(
    'INSERT INTO deliveries (feed_id, message_id, title, notification) VALUES ($1, $2, $3, $4) RETURNING id',
    [feedId, `msg_${randomUUID().replaceAll('-', '')}`, notification.title, JSON.stringify(notification)],
  );
  return added?.id;
}
