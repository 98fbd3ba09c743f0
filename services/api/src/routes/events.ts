import { LIMITS } from '@notchwatch/readers';
import { CodedError } from '@notchwatch/runtime';
import {
  eventSchema,
  eventsQuery,
  flag,
  listEvents,
  pageOf,
  receiptSchema,
  showEvent,
} from '@notchwatch/workflow';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { RECEIPTS, sendReceipt, takeBodiesAsBytes } from '../receipts.ts';
import { byId, route } from '../route.ts';

export const eventRoutes: Routes = (api, context) => {
  // The reader of event files takes the body, so that it has the same limits and messages, and JSON Lines too.
  takeBodiesAsBytes(api);

  const storing = route('ingest', 'Store events', receiptSchema, {
    description: 'The body is one event, an array of them, or JSON Lines. They are all stored, or none.',
    querystring: z.object({ dryRun: flag, wait: flag }),
    response: RECEIPTS,
  });
  api.post('/events', { ...storing, bodyLimit: LIMITS.fileBytes }, async ({ body, query, caller }, reply) => {
    if (!(body instanceof Uint8Array))
      throw new CodedError('invalid-request', 'The request holds no events.');
    const file = { name: 'request', read: async () => body };
    return sendReceipt(reply, await context.ingestion.files([file], {}, { ...query, sender: caller }));
  });

  api.get(
    '/events',
    route(
      'read',
      'Stored events, latest first',
      pageOf(eventSchema.extend({ data: z.unknown().optional() })),
      {
        description:
          'Portfolios and other snapshots come without their data; ask for each by its sequence number.',
        querystring: eventsQuery,
      },
    ),
    ({ query }) => listEvents(context, query),
  );
  api.get(
    '/events/:id',
    route(
      'read',
      'One event in full, by its sequence number',
      eventSchema.extend({ data: z.unknown() }),
      byId,
    ),
    ({ params }) => showEvent(context, params.id),
  );
};
