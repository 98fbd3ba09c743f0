import type { Runtime } from '@notchwatch/runtime';
import {
  claimDelivery,
  explainWait,
  feedsWithDeliveries,
  holdFeed,
  saveAttempt,
  SYSTEM,
  type Sql,
} from '@notchwatch/store';
import { audited } from '@notchwatch/workflow';
import { send, type FeedSettings } from './send.ts';

/** Seconds from each failed attempt to the next: eleven attempts in about sixteen hours. */
const BACKOFF = [1, 5, 30, 120, 600, 1800, 3600, 7200, 14_400, 28_800];
const NO_MAIL_SERVER = 'Waiting for a notchwatch that has SMTP_URL set.';

/** The feeds with something to send that this process can send, and how soon. */
export async function feedsOwed(
  sql: Sql,
  { smtpUrl }: FeedSettings,
): Promise<{ id: string; inMs: number }[]> {
  const owed = await feedsWithDeliveries(sql);
  const unsendable = smtpUrl ? [] : owed.filter(({ channel }) => channel === 'mail');
  if (unsendable.length > 0)
    await explainWait(
      sql,
      unsendable.map(({ id }) => id),
      NO_MAIL_SERVER,
    );
  return owed.filter((feed) => !unsendable.includes(feed));
}

/** Attempts the feed's oldest delivery that is due. Returns whether one was delivered. */
export async function deliverNext(
  { database, clock, log }: Runtime,
  settings: FeedSettings,
  feedId: string,
): Promise<boolean> {
  const delivery = await claimDelivery(database, feedId);
  if (!delivery) return false;
  const { id, attempts, name } = delivery;
  const { delivered, error, final, holdSeconds = 0, recipients } = await send(delivery, settings);
  const backOff = delivered || final ? undefined : BACKOFF[attempts - 1];
  const pause = backOff && Math.max(backOff, holdSeconds);
  const status = delivered ? 'delivered' : pause === undefined ? 'failed' : 'pending';
  await audited({ database, clock }, SYSTEM, async (sql, audit) => {
    if (holdSeconds > 0) await holdFeed(sql, feedId, holdSeconds);
    const saved = await saveAttempt(sql, delivery, { status, error, pause, recipients });
    if (saved && status === 'failed') audit('delivery.failed', { id, name, attempts, note: error });
  });
  if (error)
    log.warn(
      { feed: name, deliveryId: id, attempts, status },
      `A notification did not get through: ${error}`,
    );
  return delivered;
}
