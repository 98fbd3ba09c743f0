import * as workflow from '@notchwatch/workflow';
import type { Routes } from '../context.ts';
import { byId, paged, pageOf, routesOn } from '../route.ts';

export const feedRoutes: Routes = (api, context) => {
  const { administer } = routesOn(api);
  administer('GET /feeds', 'The webhooks and mailing lists')
    .takes(paged)
    .answers(pageOf(workflow.feedSchema), ({ query }) => workflow.listFeeds(context, query));
  administer('POST /feeds', 'Add a feed, which is told of what happens from now on')
    .takes({ body: workflow.newFeed })
    .answers(workflow.feedWithSecret, ({ caller, body }) => workflow.addFeed(context, caller.name, body));
  administer('PATCH /feeds/:id', 'Change, pause or resume a feed')
    .note('Deliveries that are waiting go to the new address. A route replaces the old one as a whole.')
    .takes({ ...byId, body: workflow.feedChange })
    .answers(workflow.feedWithSecret, ({ caller, params, body }) =>
      workflow.changeFeed(context, caller.name, params.id, body),
    );
  administer('DELETE /feeds/:id', 'Remove a feed and its deliveries')
    .takes(byId)
    .answers(workflow.feedSchema, ({ caller, params }) =>
      workflow.removeFeed(context, caller.name, params.id),
    );
  administer('POST /feeds/:id/test', 'Send a feed a test message')
    .takes(byId)
    .answers(workflow.deliverySchema, ({ caller, params }) =>
      workflow.testFeed(context, caller.name, params.id),
    );

  administer('GET /deliveries', 'What the feeds have sent and failed to send, latest first')
    .takes({ querystring: workflow.deliveriesQuery })
    .answers(pageOf(workflow.deliverySchema), ({ query }) => workflow.listDeliveries(context, query));
  administer('POST /deliveries/:id/resend', 'Send a delivery again now, under the same message id')
    .takes(byId)
    .answers(workflow.deliverySchema, ({ caller, params }) =>
      workflow.resendDelivery(context, caller.name, params.id),
    );
};
