import { field } from '@notchwatch/events';
import { describeMethodology, METHODOLOGIES, methodologyDescription } from '@notchwatch/methodologies';
import * as workflow from '@notchwatch/workflow';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { sendCashFlows } from '../cash-flow-files.ts';
import type { Routes } from '../context.ts';
import { PLAIN_FILES } from '../exports/files.ts';
import { routesOn, subjectParams } from '../route.ts';
import { holdingsRoutes } from './holdings.ts';

const SCENARIO_BYTES = 16 * 2 ** 20;

/** The question is dropped when the caller has gone. */
function whileWaiting({ raw }: FastifyReply, progress?: string): workflow.Asker {
  const caller = new AbortController();
  raw.once('close', () => caller.abort());
  return { signal: caller.signal, progress };
}

export const analysisRoutes: Routes = (api, context) => {
  const { read, administer } = routesOn(api);
  const { ask, askWhatIf, askDependence, progressOf, stop } = workflow.openQuestions(context);
  api.addHook('preClose', stop);
  holdingsRoutes(api, context, (reply) => (question) => ask('contributions', question, whileWaiting(reply)));

  const { progressQuery } = workflow;
  read('GET /progress/:key', 'How far a question that was asked with this `progress` key has come')
    .note('Only the process that was asked knows, so behind a load balancer some answers have no count.')
    .takes({ params: z.object({ key: workflow.progressKey }) })
    .answers(workflow.progressAnswer, ({ params }) => progressOf(params.key));
  read('GET /subjects/:subjectId/why', 'Why a subject moved between two assessments')
    .takes({ params: subjectParams, querystring: workflow.whyQuery })
    .answers(workflow.whyAnswer, ({ params, query }, reply) =>
      ask('why', { ...params, ...query }, whileWaiting(reply)),
    );
  read('POST /what-if', 'Apply a scenario to one subject or the book, and store nothing')
    .takes({ querystring: progressQuery, body: workflow.whatIfBody, bodyLimit: SCENARIO_BYTES })
    .answers(workflow.whatIfAnswer, ({ body, query }, reply) =>
      askWhatIf(body, whileWaiting(reply, query.progress)),
    );
  read(
    'GET /subjects/:subjectId/weakest',
    "A subject's smallest breaking downgrade, the sales that would restore it, and its coming month-ends",
  )
    .takes({ params: subjectParams, querystring: workflow.weakestQuery.extend(progressQuery.shape) })
    .answers(workflow.weakestAnswer, ({ params, query }, reply) =>
      ask('weakest', { ...params, ...query }, whileWaiting(reply, query.progress)),
    );
  read(
    'GET /subjects/:subjectId/peers',
    'A deal against others of its product and originator, at the same age',
  )
    .takes({ params: subjectParams, querystring: workflow.peersQuery })
    .answers(workflow.peersAnswer, ({ params, query }, reply) =>
      ask('peers', { ...params, ...query }, whileWaiting(reply)),
    );
  read(
    'GET /subjects/:subjectId/cash-flows',
    "A deal's projected cash flows, in the base case and at each tranche's break-even",
  )
    .takes({ params: subjectParams, querystring: workflow.cashFlowsQuery })
    .answers(workflow.cashFlowsAnswer, ({ params, query }, reply) =>
      ask('cashFlows', { ...params, ...query }, whileWaiting(reply)),
    );
  api.get(
    '/subjects/:subjectId/cash-flows/export',
    {
      config: { access: 'read' },
      schema: {
        summary: 'The same cash flows as a file, with a row for each tranche, scenario and month',
        params: subjectParams,
        querystring: workflow.cashFlowsQuery.extend({
          format: z.enum(['csv', 'plain-csv', 'xlsx']).default('csv'),
        }),
        produces: Object.values(PLAIN_FILES).map(({ type }) => type),
      },
    },
    async ({ params, query: { format, ...query } }, reply) => {
      return sendCashFlows(
        reply,
        format,
        await ask('cashFlows', { ...params, ...query }, whileWaiting(reply)),
      );
    },
  );
  read('GET /weakest', 'Obligors, ranked by how many ratings depend on them')
    .takes({ querystring: workflow.dependenceQuery.extend(progressQuery.shape) })
    .answers(workflow.dependenceAnswer, ({ query }, reply) =>
      askDependence({ ...query }, whileWaiting(reply, query.progress)),
    );
  read('GET /book', 'The book as it stood on a date')
    .takes({ querystring: workflow.bookQuery.extend(progressQuery.shape) })
    .answers(workflow.bookAnswer, ({ query }, reply) =>
      ask('bookAsOf', { ...query }, whileWaiting(reply, query.progress)),
    );
  read(
    'GET /verification',
    'Recompute every stored assessment, and check the events, alerts, reviews and audit trail',
  )
    .takes({ querystring: workflow.verificationQuery.extend(progressQuery.shape) })
    .answers(workflow.verificationAnswer, ({ query }, reply) =>
      ask('verification', { ...query }, whileWaiting(reply, query.progress)),
    );

  const params = z.object({ methodology: field.identifier });
  read('GET /methodologies', 'Each methodology, its scale and its shipped parameters').answers(
    z.array(methodologyDescription),
    () => METHODOLOGIES.map(describeMethodology),
  );
  read(
    'POST /methodologies/:methodology/comparison',
    'Run candidate parameters beside the live ones, and store nothing',
  )
    .takes({ params, querystring: progressQuery, body: workflow.comparisonBody })
    .answers(workflow.comparisonAnswer, ({ params: { methodology }, query, body }, reply) =>
      ask('comparison', { methodology, ...body }, whileWaiting(reply, query.progress)),
    );
  read(
    'GET /methodologies/:methodology/parameters',
    'The parameter sets that have been adopted, oldest first',
  )
    .takes({ params })
    .answers(z.array(workflow.adoptionSchema), ({ params: { methodology } }) =>
      workflow.listAdoptions(context, methodology),
    );
  administer('POST /methodologies/:methodology/parameters', 'Adopt a parameter set')
    .note(
      'Subjects are rescored in the background, and each rating whose outcome changes gets a review, in the time that the house policy allows.',
    )
    .takes({ params, querystring: z.object({ wait: workflow.flag }), body: workflow.adoptionBody })
    .answers(workflow.adoptionAnswer, ({ params: { methodology }, query, body, caller }) =>
      workflow.adoptParameters(context, methodology, body, { ...query, sender: caller }),
    );
};
