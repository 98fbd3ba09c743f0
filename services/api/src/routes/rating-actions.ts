import { field } from '@notchwatch/events';
import { settingsSchema } from '@notchwatch/store';
import { ratingInputSchema } from '@notchwatch/surveillance';
import * as workflow from '@notchwatch/workflow';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { byId, pageOf, routesOn, subjectParams } from '../route.ts';

export const ratingActionRoutes: Routes = (api, context) => {
  const { act, read, administer } = routesOn(api);
  act('POST /subjects/:subjectId/actions', 'Take a rating action')
    .note(
      'The action, the closing of its reviews and the resolving of its alerts commit together. The answer is 202 when it waits for approval, 422 when it does not fit the rating in force, and 409 when what it rests on has changed.',
    )
    .alsoAnswers(202)
    .takes({ params: subjectParams, body: workflow.actionBody })
    .answers(workflow.actionResult, async ({ caller, params, body }, reply) => {
      const result = await workflow.takeRatingAction(context, caller.name, params.subjectId, body);
      reply.code(result.status === 'applied' ? 200 : 202);
      return result;
    });
  act(
    'POST /subjects/:subjectId/actions/preview',
    'The alerts that a rating action would resolve, leave and raise, and how it stands to the model',
  )
    .note('Nothing is changed, and no reason is needed.')
    .takes({ params: subjectParams, body: ratingInputSchema })
    .answers(workflow.actionPreview, ({ params, body }) =>
      workflow.previewRatingAction(context, params.subjectId, body),
    );
  read('GET /rating-actions', 'Rating actions, latest recorded first')
    .takes({ querystring: workflow.actionsQuery })
    .answers(pageOf(workflow.actionSchema), ({ query }) => workflow.listRatingActions(context, query));

  read('GET /approvals', 'Rating actions that wait for a second person, latest first')
    .takes({ querystring: workflow.approvalsQuery })
    .answers(pageOf(workflow.approvalSchema), ({ query }) => workflow.listApprovals(context, query));
  act('POST /approvals/:id/approve', "Approve another person's rating action, which then takes effect")
    .takes({ ...byId, body: z.strictObject({ note: field.note.optional() }).nullish() })
    .answers(workflow.actionResult, ({ caller, params, body }) =>
      workflow.approveAction(context, caller.name, params.id, body?.note),
    );
  act('POST /approvals/:id/reject', 'Reject a rating action, or cancel your own')
    .takes({ ...byId, body: z.strictObject({ note: field.note }) })
    .answers(workflow.approvalSchema, ({ caller, params, body }) =>
      workflow.rejectAction(context, caller.name, params.id, body.note),
    );

  read('GET /settings', "The book's settings").answers(settingsSchema, () => workflow.showSettings(context));
  administer('PATCH /settings', "Change the book's settings")
    .takes({ querystring: z.object({ wait: workflow.flag }), body: settingsSchema.partial().strict() })
    .answers(settingsSchema, ({ caller, body, query }) =>
      workflow.changeSettings(context, caller.name, body, query),
    );
};
