import * as workflow from '@notchwatch/workflow';
import type { Routes } from '../context.ts';
import { pageOf, routesOn } from '../route.ts';

export const oversightRoutes: Routes = (api, context) => {
  const { read } = routesOn(api);
  read('GET /oversight', 'Figures for the head of surveillance')
    .note('Response times and results are of the alerts that opened in the period. All else is as of today.')
    .takes({ querystring: workflow.periodQuery })
    .answers(workflow.oversightSchema, ({ query }) => workflow.showOversight(context, query));
  read('GET /oversight/ratings', 'Each rating in force against its outcome, furthest below first')
    .takes({ querystring: workflow.ratingGapsQuery })
    .answers(pageOf(workflow.ratingGapSchema), ({ query }) => workflow.listRatingGaps(context, query));
  read('GET /oversight/alerts', 'Alerts with their response times and results, oldest or slowest first')
    .takes({ querystring: workflow.handledAlertsQuery })
    .answers(pageOf(workflow.handledAlert), ({ query }) => workflow.listHandledAlerts(context, query));
  read('GET /oversight/transitions', 'A rating transition matrix for each scale, by the cohort method')
    .takes({ querystring: workflow.transitionsQuery })
    .answers(workflow.transitionsSchema, ({ query }) => workflow.showTransitions(context, query));
  read('GET /oversight/cohort', 'The ratings that a transition matrix counts')
    .takes({ querystring: workflow.cohortQuery })
    .answers(pageOf(workflow.cohortMember), ({ query }) => workflow.listCohort(context, query));
};
