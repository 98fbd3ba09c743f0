import { found } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { z } from 'zod';
import { audited, type Context } from '../context.ts';
import { mapPage, paging, rowId } from '../fields.ts';
import { showFeed } from './feeds.ts';

export const deliverySchema = z.object({
  id: z.string(),
  feedId: z.string(),
  feed: z.string(),
  messageId: z.string(),
  title: z.string(),
  status: z.string().describe('pending, delivered or failed'),
  attempts: z.number(),
  error: z.string().nullable().describe('of the last attempt'),
  createdAt: z.string(),
  nextAttemptAt: z.string().nullable(),
  deliveredAt: z.string().nullable(),
});
export type DeliveryJson = z.infer<typeof deliverySchema>;

export const deliveriesQuery = z.object({
  status: z.enum(['pending', 'delivered', 'failed']).optional(),
  feedId: rowId.optional(),
  ...paging,
});

export const listDeliveries = async (
  { database }: Context,
  filter: store.DeliveryFilter,
): Promise<store.Page<DeliveryJson>> =>
  mapPage(await store.findDeliveries(database, filter), (row) => ({ ...row, feed: row.feed.name }));

const showDelivery = async (context: Context, id: string) =>
  found((await listDeliveries(context, { id })).items[0], `delivery ${id}`);

/** It goes again now, under the same message id. */
export async function resendDelivery(context: Context, actor: string, id: string): Promise<DeliveryJson> {
  const { feed: name, feedId } = await showDelivery(context, id);
  await audited(context, actor, async (sql, audit) => {
    await store.holdFeed(sql, feedId, 0);
    await store.requeueDelivery(sql, id);
    audit('delivery.resent', { id, name });
  });
  return showDelivery(context, id);
}

export async function testFeed(context: Context, actor: string, id: string): Promise<DeliveryJson> {
  const { name } = await showFeed(context, id);
  const test = { title: `A test of the feed ${name}`, createdAt: context.clock().toISOString(), notices: [] };
  const added = await audited(context, actor, async (sql, audit) => {
    audit('feed.tested', { id, name });
    return found(await store.addDelivery(sql, id, test), 'new delivery');
  });
  return showDelivery(context, added);
}
