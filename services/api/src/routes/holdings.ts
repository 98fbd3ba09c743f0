import * as workflow from '@notchwatch/workflow';
import type { FastifyReply } from 'fastify';
import type { Api, ApiContext } from '../context.ts';
import { routesOn, subjectParams as params } from '../route.ts';

/** `asking` gives the way to ask the analysis threads, for as long as that caller waits. */
export function holdingsRoutes(
  api: Api,
  context: ApiContext,
  asking: (reply: FastifyReply) => workflow.AskContributions,
): void {
  const { read } = routesOn(api);
  read(
    'GET /subjects/:subjectId/holdings',
    "The holdings, loans, properties, debt or committed lines in a subject's report",
  )
    .takes({ params, querystring: workflow.holdingsQuery })
    .answers(workflow.holdingsSchema, ({ params: { subjectId }, query }, reply) =>
      workflow.listHoldings(context, subjectId, query, asking(reply)),
    );
  read(
    'GET /subjects/:subjectId/holdings/changes',
    'What was bought, sold, upgraded and downgraded between two reports',
  )
    .takes({ params, querystring: workflow.holdingChangesQuery })
    .answers(workflow.holdingChangesSchema, ({ params: { subjectId }, query }, reply) =>
      workflow.listHoldingChanges(context, subjectId, query, asking(reply)),
    );
}
