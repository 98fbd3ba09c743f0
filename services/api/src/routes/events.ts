import { LIMITS } from '@notchwatch/readers';
import { CodedError } from '@notchwatch/runtime';
import * as workflow from '@notchwatch/workflow';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { sentBy, takeBodiesAsBytes, withStatus } from '../receipts.ts';
import { byId, pageOf, routesOn } from '../route.ts';

export const eventRoutes: Routes = (api, context) => {
  const { ingest, read } = routesOn(api);
  // The reader of event files takes the body, so that it has the same limits and messages, and JSON Lines too.
  takeBodiesAsBytes(api);

  ingest('POST /events', 'Store events')
    .note('The body is one event, an array of them, or JSON Lines. They are all stored, or none.')
    .alsoAnswers(422)
    .takes({
      querystring: z.object({ dryRun: workflow.flag, replace: workflow.flag, wait: workflow.flag }),
      bodyLimit: LIMITS.fileBytes,
    })
    .answers(workflow.receiptSchema, async ({ body, query, caller }, reply) => {
      if (!(body instanceof Uint8Array))
        throw new CodedError('invalid-request', 'The request holds no events.');
      const file = { name: 'request', read: async () => body };
      return withStatus(reply, await context.ingestion.files([file], {}, { ...query, ...sentBy(caller) }));
    });

  read('GET /events', 'Stored events, latest first')
    .note('Portfolios and other snapshots come without their data; ask for each by its sequence number.')
    .takes({ querystring: workflow.eventsQuery })
    .answers(
      pageOf(
        workflow.eventSchema.extend({ data: z.unknown().optional(), retractedAt: z.string().optional() }),
      ),
      ({ query }) => workflow.listEvents(context, query),
    );
  read('GET /events/:id', 'One event in full, by its sequence number')
    .takes(byId)
    .answers(
      workflow.eventSchema.extend({ data: z.unknown(), retractedAt: z.string().optional() }),
      ({ params }) => workflow.showEvent(context, params.id),
    );
};
