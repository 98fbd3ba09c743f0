export {
  handledAlert,
  handledAlertsQuery,
  listHandledAlerts,
  type AlertResult,
  type HandledAlertJson,
} from './alerts.ts';
export * from './oversight.ts';
export { periodQuery } from './period.ts';
export {
  listRatingGaps,
  ratingGapSchema,
  ratingGapsQuery,
  type RatingGap,
  type RatingGapJson,
} from './ratings.ts';
export * from './transitions.ts';
