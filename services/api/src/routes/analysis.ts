import { field } from '@notchwatch/events';
import { describeMethodology, METHODOLOGIES, methodologyDescription } from '@notchwatch/methodologies';
import {
  adoptionAnswer,
  adoptionBody,
  adoptionSchema,
  adoptParameters,
  bookAnswer,
  bookQuery,
  comparisonAnswer,
  comparisonBody,
  dependenceAnswer,
  dependenceQuery,
  flag,
  listAdoptions,
  openQuestions,
  verificationAnswer,
  verificationQuery,
  weakestAnswer,
  weakestQuery,
  whatIfAnswer,
  whatIfBody,
  whyAnswer,
  whyQuery,
} from '@notchwatch/workflow';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { route, subjectParams } from '../route.ts';

const SCENARIO_BYTES = 16 * 2 ** 20;

/** Aborts when the caller has gone. */
function whileWaiting({ raw }: FastifyReply): AbortSignal {
  const caller = new AbortController();
  raw.once('close', () => caller.abort());
  return caller.signal;
}

export const analysisRoutes: Routes = (api, context) => {
  const { ask, askWhatIf, stop } = openQuestions(context);
  api.addHook('preClose', stop);

  api.get(
    '/subjects/:subjectId/why',
    route('read', 'Why a subject moved between two assessments', whyAnswer, {
      params: subjectParams,
      querystring: whyQuery,
    }),
    ({ params, query }, reply) => ask('why', { ...params, ...query }, whileWaiting(reply)),
  );
  const supposing = route(
    'read',
    'Apply a scenario to one subject or the book, and store nothing',
    whatIfAnswer,
    { body: whatIfBody },
  );
  api.post('/what-if', { ...supposing, bodyLimit: SCENARIO_BYTES }, ({ body }, reply) =>
    askWhatIf(body, whileWaiting(reply)),
  );
  api.get(
    '/subjects/:subjectId/weakest',
    route(
      'read',
      "A subject's smallest breaking downgrade, the sales that would restore it, and its coming month-ends",
      weakestAnswer,
      { params: subjectParams, querystring: weakestQuery },
    ),
    ({ params, query }, reply) => ask('weakest', { ...params, ...query }, whileWaiting(reply)),
  );
  api.get(
    '/weakest',
    route('read', 'Obligors, ranked by how many ratings depend on them', dependenceAnswer, {
      querystring: dependenceQuery,
    }),
    ({ query }, reply) => ask('dependence', { ...query }, whileWaiting(reply)),
  );
  api.get(
    '/book',
    route('read', 'The book as it stood on a date', bookAnswer, { querystring: bookQuery }),
    ({ query }, reply) => ask('bookAsOf', { ...query }, whileWaiting(reply)),
  );
  api.get(
    '/verification',
    route(
      'read',
      'Recompute every stored assessment, and check the events and the audit trail',
      verificationAnswer,
      { querystring: verificationQuery },
    ),
    ({ query }, reply) => ask('verification', { ...query }, whileWaiting(reply)),
  );

  const params = z.object({ methodology: field.identifier });
  api.get(
    '/methodologies',
    route('read', 'Each methodology, its scale and its shipped parameters', z.array(methodologyDescription)),
    () => METHODOLOGIES.map(describeMethodology),
  );
  api.post(
    '/methodologies/:methodology/comparison',
    route('read', 'Run candidate parameters beside the live ones, and store nothing', comparisonAnswer, {
      params,
      body: comparisonBody,
    }),
    ({ params: { methodology }, body }, reply) =>
      ask('comparison', { methodology, ...body }, whileWaiting(reply)),
  );
  api.get(
    '/methodologies/:methodology/parameters',
    route('read', 'The parameter sets that have been adopted, oldest first', z.array(adoptionSchema), {
      params,
    }),
    ({ params: { methodology } }) => listAdoptions(context, methodology),
  );
  api.post(
    '/methodologies/:methodology/parameters',
    route('administer', 'Adopt a parameter set', adoptionAnswer, {
      description:
        'Subjects are rescored in the background, and each rating whose outcome changes gets a review that is due in six months.',
      params,
      querystring: z.object({ wait: flag }),
      body: adoptionBody,
    }),
    ({ params: { methodology }, query, body, caller }) =>
      adoptParameters(context, methodology, body, { ...query, sender: caller }),
  );
};
