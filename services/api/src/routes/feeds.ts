import {
  addFeed,
  changeFeed,
  deliveriesQuery,
  deliverySchema,
  feedChange,
  feedSchema,
  feedWithSecret,
  listDeliveries,
  listFeeds,
  newFeed,
  pageOf,
  removeFeed,
  resendDelivery,
  testFeed,
} from '@notchwatch/workflow';
import type { Routes } from '../context.ts';
import { byId, paged, route } from '../route.ts';

export const feedRoutes: Routes = (api, context) => {
  api.get(
    '/feeds',
    route('administer', 'The webhooks and mailing lists', pageOf(feedSchema), paged),
    ({ query }) => listFeeds(context, query),
  );
  api.post(
    '/feeds',
    route('administer', 'Add a feed, which is told of what happens from now on', feedWithSecret, {
      body: newFeed,
    }),
    ({ caller, body }) => addFeed(context, caller.name, body),
  );
  api.patch(
    '/feeds/:id',
    route('administer', 'Change, pause or resume a feed', feedWithSecret, {
      description:
        'Deliveries that are waiting go to the new address. A route replaces the old one as a whole.',
      ...byId,
      body: feedChange,
    }),
    ({ caller, params, body }) => changeFeed(context, caller.name, params.id, body),
  );
  api.delete(
    '/feeds/:id',
    route('administer', 'Remove a feed and its deliveries', feedSchema, byId),
    ({ caller, params }) => removeFeed(context, caller.name, params.id),
  );
  api.post(
    '/feeds/:id/test',
    route('administer', 'Send a feed a test message', deliverySchema, byId),
    ({ caller, params }) => testFeed(context, caller.name, params.id),
  );

  api.get(
    '/deliveries',
    route('administer', 'What the feeds have sent and failed to send, latest first', pageOf(deliverySchema), {
      querystring: deliveriesQuery,
    }),
    ({ query }) => listDeliveries(context, query),
  );
  api.post(
    '/deliveries/:id/resend',
    route('administer', 'Send a delivery again now, under the same message id', deliverySchema, byId),
    ({ caller, params }) => resendDelivery(context, caller.name, params.id),
  );
};
