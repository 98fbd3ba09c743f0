import {
  ALERT_OPERATIONS,
  alertDetail,
  alertFilters,
  alertSchema,
  groupSchema,
  handleAlerts,
  listAlertGroups,
  listAlerts,
  PAGE_LIMIT,
  pageOf,
  rowId,
  showAlert,
  type AlertOperation,
} from '@notchwatch/workflow';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { byId, route } from '../route.ts';

const version = z.int().describe('as last read; if it has changed since, the answer is 409');
const several = {
  alerts: z
    .array(z.strictObject({ id: rowId, version }))
    .min(1)
    .max(PAGE_LIMIT),
};
const { acknowledge, assign, comment, snooze, resolve, reopen } = ALERT_OPERATIONS;
const bulkBody = z.discriminatedUnion('operation', [
  acknowledge.extend(several),
  assign.extend(several),
  comment.extend(several),
  snooze.extend(several),
  resolve.extend(several),
  reopen.extend(several),
]);

const SUMMARIES: Record<AlertOperation['operation'], string> = {
  acknowledge: 'Acknowledge an alert; it reopens only if it gets worse',
  assign: 'Give an alert to someone',
  comment: 'Add a note to an alert',
  snooze: 'Put an alert off until a date, or until it gets worse',
  resolve: 'Resolve an alert; while its condition holds, it reopens only if it gets worse',
  reopen: 'Open an alert again',
};

export const alertRoutes: Routes = (api, context) => {
  const sorted = alertFilters.extend({ sort: z.enum(['latest', 'severity', 'updated']).default('latest') });
  api.get(
    '/alerts',
    route('read', 'Alerts, latest first unless sorted otherwise', pageOf(alertSchema), {
      querystring: sorted,
    }),
    ({ query }) => listAlerts(context, query),
  );
  api.get(
    '/alert-groups',
    route('read', 'Alerts that have one cause, counted; most serious first', pageOf(groupSchema), {
      querystring: alertFilters.omit({ grouped: true }),
    }),
    ({ query }) => listAlertGroups(context, query),
  );
  api.get(
    '/alerts/:id',
    route('read', 'One alert, with its notes and history', alertDetail, byId),
    ({ params }) => showAlert(context, params.id),
  );

  for (const { shape } of Object.values(ALERT_OPERATIONS)) {
    const { operation: literal, ...fields } = shape;
    const operation = literal.value;
    const body = z.strictObject({
      ...fields,
      version: operation === 'comment' ? version.optional() : version,
    });
    api.post(
      `/alerts/:id/${operation}`,
      route('act', SUMMARIES[operation], alertDetail, { ...byId, body }),
      async ({ caller, params: { id }, body: { version: seen, ...given } }) => {
        const request = ALERT_OPERATIONS[operation].parse({ ...given, operation });
        await handleAlerts(context, caller.name, [{ id, version: seen }], request);
        return showAlert(context, id);
      },
    );
  }

  api.post(
    '/alerts/operations',
    route(
      'act',
      'Do one thing to many alerts, such as a group: to all of them, or to none',
      pageOf(alertSchema),
      { body: bulkBody },
    ),
    async ({ caller, body }) => {
      await handleAlerts(context, caller.name, body.alerts, body);
      return listAlerts(context, { ids: body.alerts.map(({ id }) => id) });
    },
  );
};
