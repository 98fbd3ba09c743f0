import { randomBytes } from 'node:crypto';
import { field } from '@notchwatch/events';
import { CodedError, found } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { FEED_CHANNELS, routeSchema } from '@notchwatch/surveillance';
import { z } from 'zod';
import { audited, type Context } from '../context.ts';
import { mapPage } from '../fields.ts';

export const feedSchema = z.object({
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

export const feedWithSecret = feedSchema.extend({
  secret: z.string().optional().describe('signs the webhooks; shown only when it is made'),
});

const url = z
  .url({ protocol: /^https?$/, error: 'must start with http:// or https://' })
  .max(2000)
  .regex(/^[^\p{C}\s]*$/u, 'must hold no spaces or control characters')
  .refine((text) => !/^[^/]*\/\/[^/?#]*@/.test(text), 'must hold no user name or password');

const settable = z.strictObject({
  url: url.optional().describe('for a webhook, Slack or Teams'),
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
    .describe("times of day in the book's time zone; with none, each notification goes at once"),
  paused: z.boolean().optional().describe('deliveries wait until it is resumed'),
});

function targetOf(channel: string, { url: address, to }: z.infer<typeof settable>): string | undefined {
  if (channel === 'mail' ? address : to)
    throw new CodedError('invalid-request', 'A mail feed takes "to", and the others take "url".');
  return address ?? to?.join(',');
}

const newSigningSecret = (): string => `whsec_${randomBytes(32).toString('base64')}`;
const shown = (channel: string, target: string): string =>
  channel === 'mail' ? target : new URL(target).origin;

export const newFeed = settable.extend({ name: field.identifier, channel: z.enum(FEED_CHANNELS) });
export const feedChange = settable.extend({ newSecret: z.boolean().optional() });

/** Parsing drops all that must not be shown, such as the secret. */
export const listFeeds = async (
  { database }: Context,
  filter: store.Paging & { id?: string },
): Promise<store.Page<FeedJson>> =>
  mapPage(await store.findFeeds(database, filter), (row) =>
    feedSchema.parse({ ...row, target: shown(row.channel, row.target) }),
  );

export const showFeed = async (context: Context, id: string) =>
  found((await listFeeds(context, { id })).items[0], `feed ${id}`);

export async function addFeed(context: Context, actor: string, feed: z.infer<typeof newFeed>) {
  const { name, channel, route = routeSchema.parse({}), digestAt = [], paused = false } = feed;
  const target = targetOf(channel, feed);
  if (!target) throw new CodedError('invalid-request', `${channel === 'mail' ? 'to' : 'url'}: is missing`);
  const secret = channel === 'webhook' ? newSigningSecret() : undefined;
  const added = await audited(context, actor, async (sql, audit) => {
    const id = await store.insertFeed(
      sql,
      { name, channel, target, secret, route, digestAt, paused },
      context.clock(),
    );
    if (!id) throw new CodedError('name-taken', `There is already a feed named ${name}.`);
    audit('feed.created', { id, name, channel, target: shown(channel, target), route, digestAt });
    return id;
  });
  return { ...(await showFeed(context, added)), secret };
}

export async function changeFeed(
  context: Context,
  actor: string,
  id: string,
  change: z.infer<typeof feedChange>,
) {
  const { name, channel } = await showFeed(context, id);
  const { route, digestAt, paused, newSecret } = change;
  const target = targetOf(channel, change);
  if (newSecret && channel !== 'webhook')
    throw new CodedError('invalid-request', 'newSecret: only a webhook has a secret');
  const secret = newSecret ? newSigningSecret() : undefined;
  await audited(context, actor, async (sql, audit) => {
    await store.updateFeed(sql, id, { target, secret, route, digestAt, paused }, context.clock());
    if (target) await store.holdFeed(sql, id, 0);
    audit('feed.changed', {
      id,
      name,
      target: target && shown(channel, target),
      route,
      digestAt,
      paused,
      newSecret,
    });
  });
  return { ...(await showFeed(context, id)), secret };
}

/** Its deliveries go with it. */
export async function removeFeed(context: Context, actor: string, id: string): Promise<FeedJson> {
  const removed = await showFeed(context, id);
  await audited(context, actor, async (sql, audit) => {
    await store.deleteFeed(sql, id);
    audit('feed.removed', removed);
  });
  return removed;
}
