import {
  changeReview,
  listReviews,
  pageOf,
  reviewChange,
  reviewSchema,
  reviewsQuery,
  showReview,
} from '@notchwatch/workflow';
import type { Routes } from '../context.ts';
import { byId, route } from '../route.ts';

export const reviewRoutes: Routes = (api, context) => {
  api.get(
    '/reviews',
    route('read', 'The review queue, soonest due first', pageOf(reviewSchema), { querystring: reviewsQuery }),
    ({ query }) => listReviews(context, query),
  );
  api.get('/reviews/:id', route('read', 'One review', reviewSchema, byId), ({ params }) =>
    showReview(context, params.id),
  );
  api.patch(
    '/reviews/:id',
    route('act', "Change a review's owner or priority", reviewSchema, {
      description: 'To complete a review, take a rating action on its subject and give its id as reviewId.',
      ...byId,
      body: reviewChange,
    }),
    ({ caller, params, body }) => changeReview(context, caller.name, params.id, body),
  );
};
