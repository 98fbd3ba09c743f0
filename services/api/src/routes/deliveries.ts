import { addDelivery, appendAudit, type DeliveryRow } from '@notchwatch/store';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { found } from '../errors.ts';
import { idParams, pageOf, paging, rowId } from '../fields.ts';

const deliverySchema = z.object({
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

const LIGHT = { include: { feed: { select: { name: true } } }, omit: { notification: true } } as const;

const deliveryJson = (row: Omit<DeliveryRow, 'notification'> & { feed: { name: string } }): DeliveryJson => ({
  ...row,
  id: String(row.id),
  feedId: String(row.feedId),
  feed: row.feed.name,
  createdAt: row.createdAt.toISOString(),
  nextAttemptAt: row.nextAttemptAt?.toISOString() ?? null,
  deliveredAt: row.deliveredAt?.toISOString() ?? null,
});

const querystring = z.object({
  status: z.enum(['pending', 'delivered', 'failed']).optional(),
  feedId: rowId.optional(),
  ...paging,
});

export const deliveryRoutes: Routes = (api, { database, clock }) => {
  const { delivery, feed } = database.prisma;
  const deliveryOf = async (id: string) =>
    deliveryJson(found(await delivery.findUnique({ where: { id: BigInt(id) }, ...LIGHT }), `delivery ${id}`));

  api.get(
    '/deliveries',
    {
      config: { access: 'administer' },
      schema: {
        summary: 'What the feeds have sent and failed to send, latest first',
        querystring,
        response: { 200: pageOf(deliverySchema) },
      },
    },
    async ({ query: { status, feedId, limit, offset } }) => {
      const where = { status, feedId: feedId ? BigInt(feedId) : undefined };
      const rows = await delivery.findMany({
        where,
        ...LIGHT,
        orderBy: { id: 'desc' },
        take: limit,
        skip: offset,
      });
      return { items: rows.map(deliveryJson), total: await delivery.count({ where }) };
    },
  );

  api.post(
    '/deliveries/:id/resend',
    {
      config: { access: 'administer' },
      schema: {
        summary: 'Send a delivery again now, under the same message id',
        params: idParams,
        response: { 200: deliverySchema },
      },
    },
    async ({ caller, params: { id } }) => {
      const { feed: name } = await deliveryOf(id);
      await database.transaction(async (sql) => {
        await sql.query(
          `UPDATE deliveries SET status = 'pending', attempts = 0, next_attempt_at = now(), delivered_at = NULL WHERE id = $1`,
          [id],
        );
        await appendAudit(
          sql,
          [{ type: 'delivery.resent', actor: caller.name, data: { id, name } }],
          clock(),
        );
      });
      return deliveryOf(id);
    },
  );

  api.post(
    '/feeds/:id/test',
    {
      config: { access: 'administer' },
      schema: { summary: 'Send a feed a test message', params: idParams, response: { 200: deliverySchema } },
    },
    async ({ caller, params: { id } }) => {
      const { name } = found(await feed.findUnique({ where: { id: BigInt(id) } }), `feed ${id}`);
      const added = await database.transaction(async (sql) => {
        const deliveryId = await addDelivery(sql, id, {
          title: `A test of the feed ${name}`,
          createdAt: clock().toISOString(),
          notices: [],
        });
        await appendAudit(sql, [{ type: 'feed.tested', actor: caller.name, data: { id, name } }], clock());
        return found(deliveryId, 'new delivery');
      });
      return deliveryOf(added);
    },
  );
};
