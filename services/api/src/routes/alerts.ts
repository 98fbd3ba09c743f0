import * as workflow from '@notchwatch/workflow';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { byId, pageOf, routesOn } from '../route.ts';

const version = z.int().describe('as last read; if it has changed since, the answer is 409');
const several = {
  alerts: z
    .array(z.strictObject({ id: workflow.rowId, version }))
    .min(1)
    .max(workflow.PAGE_LIMIT),
};
const { acknowledge, assign, comment, snooze, resolve, reopen } = workflow.ALERT_OPERATIONS;
const bulkBody = z.discriminatedUnion('operation', [
  acknowledge.extend(several),
  assign.extend(several),
  comment.extend(several),
  snooze.extend(several),
  resolve.extend(several),
  reopen.extend(several),
]);

const SUMMARIES: Record<workflow.AlertOperation['operation'], string> = {
  acknowledge: 'Acknowledge an alert; it reopens only if it gets worse',
  assign: 'Give an alert to someone',
  comment: 'Add a note to an alert',
  snooze: 'Put an alert off until a date, or until it gets worse',
  resolve: 'Resolve an alert; while its condition holds, it reopens only if it gets worse',
  reopen: 'Open an alert again',
};

export const alertRoutes: Routes = (api, context) => {
  const { read, act } = routesOn(api);
  const sorted = workflow.alertFilters.extend({
    sort: z.enum(['latest', 'severity', 'updated']).default('latest'),
  });
  read('GET /alerts', 'Alerts, latest first unless sorted otherwise')
    .takes({ querystring: sorted })
    .answers(pageOf(workflow.alertSchema), ({ query }) => workflow.listAlerts(context, query));
  read('GET /alert-groups', 'Alerts that have one cause, counted; most serious first')
    .takes({ querystring: workflow.alertFilters.omit({ grouped: true }) })
    .answers(pageOf(workflow.groupSchema), ({ query }) => workflow.listAlertGroups(context, query));
  read('GET /inbox', 'Alerts with one row for each cause, most serious first unless sorted otherwise')
    .takes({ querystring: workflow.inboxQuery })
    .answers(workflow.inboxPage, ({ query }) => workflow.listInbox(context, query));
  read('POST /inbox/visit', 'Say that you are at your inbox, and learn where your last visit ended')
    .takes({
      body: z.strictObject({ caughtUp: z.boolean().optional().describe('end the visit now') }).nullish(),
    })
    .answers(workflow.visitSchema, ({ caller, body }) =>
      workflow.visitInbox(context, caller.name, body?.caughtUp),
    );
  read('PUT /inbox/filters', 'Save or forget a filter of your own')
    .takes({ body: workflow.savedFilter })
    .answers(workflow.visitSchema, ({ caller, body }) =>
      workflow.saveInboxFilter(context, caller.name, body),
    );
  read('GET /alerts/:id', 'One alert, with its notes and history')
    .takes(byId)
    .answers(workflow.alertDetail, ({ params }) => workflow.showAlert(context, params.id));

  for (const { shape } of Object.values(workflow.ALERT_OPERATIONS)) {
    const { operation: literal, ...fields } = shape;
    const operation = literal.value;
    const body = z.strictObject({
      ...fields,
      version: operation === 'comment' ? version.optional() : version,
    });
    act(`POST /alerts/:id/${operation}`, SUMMARIES[operation])
      .takes({ ...byId, body })
      .answers(
        workflow.alertDetail,
        async ({ caller, params: { id }, body: { version: seen, ...given } }) => {
          const request = workflow.ALERT_OPERATIONS[operation].parse({ ...given, operation });
          await workflow.handleAlerts(context, caller.name, [{ id, version: seen }], request);
          return workflow.showAlert(context, id);
        },
      );
  }

  act('POST /alerts/operations', 'Do one thing to many alerts, such as a group: to all of them, or to none')
    .takes({ body: bulkBody })
    .answers(pageOf(workflow.alertSchema), async ({ caller, body }) => {
      await workflow.handleAlerts(context, caller.name, body.alerts, body);
      return workflow.listAlerts(context, { ids: body.alerts.map(({ id }) => id) });
    });
};
