import { randomBytes } from 'node:crypto';
import { field } from '@notchwatch/events';
import { appendAudit, auditHead, type FeedRow } from '@notchwatch/store';
import { FEED_CHANNELS, routeSchema } from '@notchwatch/surveillance';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { found, HttpError } from '../errors.ts';
import { idParams, pageOf, paging } from '../fields.ts';

const feedSchema = z.object({
  id: z.string(),
  name: z.string(),
  channel: z.string(),
  target: z.string().describe("the addresses, or the URL's origin, since its path may be a secret"),
  route: routeSchema,
  digestAt: z.array(z.string()),
  paused: z.boolean(),
  pending: z.number(),
  failed: z.number(),
  createdAt: z.string(),
});
export type FeedJson = z.infer<typeof feedSchema>;

const withSecret = feedSchema.extend({
  secret: z.string().optional().describe('signs the webhooks; shown only when it is made'),
});

const url = z
  .url({ protocol: /^https?$/, error: 'must start with http:// or https://' })
  .max(2000)
  .regex(/^[^\p{C}\s]*$/u, 'must hold no spaces or control characters')
  .refine((text) => !/^[^/]*\/\/[^/?#]*@/.test(text), 'must hold no user name or password');

const settable = z.strictObject({
  url: url.optional().describe('for a webhook or Slack'),
  to: z
    .array(z.email({ pattern: z.regexes.html5Email }).max(254))
    .min(1)
    .max(100)
    .optional()
    .describe('for mail'),
  route: routeSchema.optional(),
  digestAt: z
    .array(z.string().regex(/^([01]\d|2[0-3]):[0-5]\d$/, 'must be a time such as 08:00'))
    .max(24)
    .optional()
    .describe("times of day in the server's time zone; with none, each notification goes at once"),
  paused: z.boolean().optional().describe('deliveries wait until it is resumed'),
});

function targetOf(channel: string, { url: address, to }: z.infer<typeof settable>): string | undefined {
  if (channel === 'mail' ? address : to)
    throw new HttpError(400, 'A mail feed takes "to", and the others take "url".');
  return address ?? to?.join(',');
}

const newSigningSecret = (): string => `whsec_${randomBytes(32).toString('base64')}`;
const shown = (channel: string, target: string): string =>
  channel === 'mail' ? target : new URL(target).origin;

export const feedRoutes: Routes = (api, { database, clock }) => {
  const { feed, delivery } = database.prisma;

  async function feedsJson(rows: readonly FeedRow[]): Promise<FeedJson[]> {
    const counts = await delivery.groupBy({
      by: ['feedId', 'status'],
      where: { status: { in: ['pending', 'failed'] } },
      _count: true,
    });
    return rows.map(({ id, name, channel, target, route, digestAt, paused, createdAt }) => {
      const count = (wanted: string) =>
        counts.find(({ feedId, status }) => feedId === id && status === wanted)?._count ?? 0;
      return {
        id: String(id),
        name,
        channel,
        target: shown(channel, target),
        route: routeSchema.parse(route),
        digestAt,
        paused,
        pending: count('pending'),
        failed: count('failed'),
        createdAt: createdAt.toISOString(),
      };
    });
  }
  const feedOf = async (id: string) =>
    found((await feedsJson(await feed.findMany({ where: { id: BigInt(id) } })))[0], `feed ${id}`);

  api.get(
    '/feeds',
    {
      config: { access: 'administer' },
      schema: {
        summary: 'The webhooks and mailing lists',
        querystring: z.object(paging),
        response: { 200: pageOf(feedSchema) },
      },
    },
    async ({ query: { limit, offset } }) => ({
      items: await feedsJson(await feed.findMany({ orderBy: { id: 'asc' }, take: limit, skip: offset })),
      total: await feed.count(),
    }),
  );

  api.post(
    '/feeds',
    {
      config: { access: 'administer' },
      schema: {
        summary: 'Add a feed, which is told of what happens from now on',
        body: settable.extend({ name: field.identifier, channel: z.enum(FEED_CHANNELS) }),
        response: { 200: withSecret },
      },
    },
    async ({ caller, body }) => {
      const { name, channel, route = routeSchema.parse({}), digestAt = [], paused = false } = body;
      const target = targetOf(channel, body);
      if (!target) throw new HttpError(400, `${channel === 'mail' ? 'to' : 'url'}: is missing`);
      const secret = channel === 'webhook' ? newSigningSecret() : undefined;
      const id = await database.transaction(async (sql) => {
        const [added] = await sql.query<{ id: string }>(
          `INSERT INTO feeds (name, channel, target, secret, route, digest_at, paused, position, digested_at, created_at)
           VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $9) ON CONFLICT DO NOTHING RETURNING id`,
          [
            name,
            channel,
            target,
            secret,
            JSON.stringify(route),
            digestAt,
            paused,
            (await auditHead(sql)).position,
            clock(),
          ],
        );
        if (!added) throw new HttpError(409, `There is already a feed named ${name}.`);
        const data = { ...added, name, channel, target: shown(channel, target), route, digestAt };
        await appendAudit(sql, [{ type: 'feed.created', actor: caller.name, data }], clock());
        return added.id;
      });
      return { ...(await feedOf(id)), secret };
    },
  );

  api.patch(
    '/feeds/:id',
    {
      config: { access: 'administer' },
      schema: {
        summary: 'Change, pause or resume a feed',
        description:
          'Deliveries that are waiting go to the new address. A route replaces the old one as a whole.',
        params: idParams,
        body: settable.extend({ newSecret: z.boolean().optional() }),
        response: { 200: withSecret },
      },
    },
    async ({ caller, params: { id }, body }) => {
      const { name, channel } = await feedOf(id);
      const { route, digestAt, paused, newSecret } = body;
      const target = targetOf(channel, body);
      if (newSecret && channel !== 'webhook')
        throw new HttpError(400, 'newSecret: only a webhook has a secret');
      const secret = newSecret ? newSigningSecret() : undefined;
      await database.transaction(async (sql) => {
        await sql.query(
          `UPDATE feeds SET target = coalesce($2, target), secret = coalesce($3, secret), route = coalesce($4, route),
             digested_at = CASE WHEN cardinality(digest_at) = 0 THEN $7 ELSE digested_at END,
             digest_at = coalesce($5, digest_at), paused = coalesce($6, paused) WHERE id = $1`,
          [id, target, secret, route && JSON.stringify(route), digestAt, paused, clock()],
        );
        const data = {
          id,
          name,
          target: target && shown(channel, target),
          route,
          digestAt,
          paused,
          newSecret,
        };
        await appendAudit(sql, [{ type: 'feed.changed', actor: caller.name, data }], clock());
      });
      return { ...(await feedOf(id)), secret };
    },
  );

  api.delete(
    '/feeds/:id',
    {
      config: { access: 'administer' },
      schema: {
        summary: 'Remove a feed and its deliveries',
        params: idParams,
        response: { 200: feedSchema },
      },
    },
    async ({ caller, params: { id } }) => {
      const removed = await feedOf(id);
      await database.transaction(async (sql) => {
        await sql.query('DELETE FROM feeds WHERE id = $1', [id]);
        await appendAudit(sql, [{ type: 'feed.removed', actor: caller.name, data: removed }], clock());
      });
      return removed;
    },
  );
};
