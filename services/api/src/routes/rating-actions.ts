import { field } from '@notchwatch/events';
import { settingsSchema } from '@notchwatch/store';
import {
  actionBody,
  actionResult,
  actionSchema,
  actionsQuery,
  approvalSchema,
  approvalsQuery,
  approveAction,
  changeSettings,
  listApprovals,
  listRatingActions,
  pageOf,
  rejectAction,
  showSettings,
  takeRatingAction,
} from '@notchwatch/workflow';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { byId, route, subjectParams } from '../route.ts';

export const ratingActionRoutes: Routes = (api, context) => {
  api.post(
    '/subjects/:subjectId/actions',
    route('act', 'Take a rating action', actionResult, {
      description:
        'The action, the closing of its reviews and the resolving of its alerts commit together. The answer is 202 when it waits for approval, 422 when it does not fit the rating in force, and 409 when what it rests on has changed.',
      params: subjectParams,
      body: actionBody,

      response: { 200: actionResult, 202: actionResult },
    }),
    async ({ caller, params, body }, reply) => {
      const result = await takeRatingAction(context, caller.name, params.subjectId, body);
      return reply.code(result.status === 'applied' ? 200 : 202).send(result);
    },
  );
  api.get(
    '/rating-actions',
    route('read', 'Rating actions, latest recorded first', pageOf(actionSchema), {
      querystring: actionsQuery,
    }),
    ({ query }) => listRatingActions(context, query),
  );

  api.get(
    '/approvals',
    route('read', 'Rating actions that wait for a second person, latest first', pageOf(approvalSchema), {
      querystring: approvalsQuery,
    }),
    ({ query }) => listApprovals(context, query),
  );
  api.post(
    '/approvals/:id/approve',
    route('act', "Approve another person's rating action, which then takes effect", actionResult, {
      ...byId,
      body: z.strictObject({ note: field.note.optional() }).nullish(),
    }),
    ({ caller, params, body }) => approveAction(context, caller.name, params.id, body?.note),
  );
  api.post(
    '/approvals/:id/reject',
    route('act', 'Reject a rating action, or cancel your own', approvalSchema, {
      ...byId,
      body: z.strictObject({ note: field.note }),
    }),
    ({ caller, params, body }) => rejectAction(context, caller.name, params.id, body.note),
  );

  api.get('/settings', route('read', "The workflow's settings", settingsSchema), () => showSettings(context));
  api.patch(
    '/settings',
    route('administer', "Change the workflow's settings", settingsSchema, {
      body: settingsSchema.partial().strict(),
    }),
    ({ caller, body }) => changeSettings(context, caller.name, body),
  );
};
