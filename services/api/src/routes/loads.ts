import * as workflow from '@notchwatch/workflow';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { byId, paged, pageOf, routesOn } from '../route.ts';

const retraction = {
  ...byId,
  querystring: z.object({ wait: workflow.flag.describe('answer only when rescoring and alerts are done') }),
  body: workflow.retractionBody,
};

/** A file's name is its sender's text, so it goes in the header only as plain letters or percent-encoded. */
function attachment(path: string): string {
  const name = path.split(/[/\\]/).at(-1) || 'file';
  const encoded = [...Buffer.from(name)].map((byte) => `%${byte.toString(16).padStart(2, '0')}`).join('');
  return `attachment; filename="${name.replace(/[^\w.-]+/g, '_')}"; filename*=UTF-8''${encoded}`;
}

export const loadRoutes: Routes = (api, context) => {
  const { read, act } = routesOn(api);
  read('GET /loads', 'The loads, latest first')
    .takes({ querystring: workflow.loadsQuery })
    .answers(pageOf(workflow.loadSchema), ({ query }) => workflow.listLoads(context, query));
  read('GET /loads/:id', 'A load, and the alerts that it moved')
    .takes(byId)
    .answers(workflow.loadDetail, ({ params }) => workflow.showLoad(context, params.id));
  read('GET /loads/:id/events', "A load's events, new and repeated")
    .takes({ ...byId, ...paged })
    .answers(pageOf(workflow.loadedEvent), ({ params, query }) =>
      workflow.listLoadEvents(context, params.id, query),
    );
  act('POST /loads/:id/undo', 'Retract what a load added')
    .note('Rating actions stay, and so do facts that another load brought too.')
    .takes(retraction)
    .answers(workflow.retractionSchema, ({ caller, params, query, body }) =>
      workflow.undoLoad(context, caller, params.id, { ...body, ...query }),
    );

  read('GET /events/ahead', 'The events that have yet to take effect, furthest off first')
    .takes(paged)
    .answers(pageOf(workflow.loadedEvent), ({ query }) => workflow.listEventsAhead(context, query));
  act('POST /events/:id/retract', 'Retract one event, by its sequence number')
    .takes(retraction)
    .answers(workflow.retractionSchema, ({ caller, params, query, body }) =>
      workflow.retractEvent(context, caller, params.id, { ...body, ...query }),
    );

  read('GET /assessments/:id/files', "The files that an assessment's facts came in")
    .takes(byId)
    .answers(z.array(workflow.sourceFile), ({ params }) => workflow.listSourceFiles(context, params.id));
  api.get(
    '/loads/:id/files/:place',
    {
      config: { access: 'read' },
      schema: {
        summary: 'A file of a load, as it was sent',
        params: byId.params.extend({ place: z.coerce.number().int().min(1).max(1_000_000) }),
        produces: ['application/octet-stream'],
      },
    },
    async ({ params }, reply) => {
      const { name, bytes } = await workflow.originalFile(context, params.id, params.place);
      return reply
        .header('content-disposition', attachment(name))
        .type('application/octet-stream')
        .send(bytes);
    },
  );
};
