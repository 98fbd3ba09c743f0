import * as workflow from '@notchwatch/workflow';
import type { Routes } from '../context.ts';
import { byId, pageOf, routesOn } from '../route.ts';

export const reviewRoutes: Routes = (api, context) => {
  const { read, act } = routesOn(api);
  read('GET /reviews', 'The review queue, soonest due first')
    .takes({ querystring: workflow.reviewsQuery })
    .answers(pageOf(workflow.reviewSchema), ({ query }) => workflow.listReviews(context, query));
  read('GET /reviews/:id', 'One review')
    .takes(byId)
    .answers(workflow.reviewSchema, ({ params }) => workflow.showReview(context, params.id));
  act('PATCH /reviews/:id', "Change a review's owner or priority")
    .note('To complete a review, take a rating action on its subject and give its id as reviewId.')
    .takes({ ...byId, body: workflow.reviewChange })
    .answers(workflow.reviewSchema, ({ caller, params, body }) =>
      workflow.changeReview(context, caller.name, params.id, body),
    );
};
