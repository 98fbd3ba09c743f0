import { compareText } from '@notchwatch/events';
import { sumOf } from '@notchwatch/methodologies';
import type { Routes } from '../../context.ts';
import { subjectParams } from '../../fields.ts';
import { parameterRoutes } from './parameters.ts';
import * as schemas from './schemas.ts';
import { openThreads, SLICES } from './threads.ts';

const config = { access: 'read' } as const;
const SCENARIO_BYTES = 16 * 2 ** 20;
/** Up to this many subjects are done before a second thread could start. */
const SMALL_BOOK = 100;

function joined(slices: readonly schemas.WhatIfJson[]): schemas.WhatIfJson {
  const { date = '', causes = [] } = slices[0] ?? {};
  return {
    date,
    subjects: slices
      .flatMap(({ subjects }) => subjects)
      .sort((a, b) => Number(b.changed) - Number(a.changed) || compareText(a.subjectId, b.subjectId)),
    causes: causes.map((cause, index) => ({
      ...cause,
      reached: sumOf(slices, (slice) => slice.causes[index]?.reached ?? 0),
    })),
    failures: slices.flatMap(({ failures }) => failures),
  };
}

export const analysisRoutes: Routes = (api, context) => {
  const ask = openThreads(api, context);

  api.get(
    '/subjects/:subjectId/why',
    {
      config,
      schema: {
        summary: 'Why a subject moved between two assessments',
        params: subjectParams,
        querystring: schemas.whyQuery,
        response: { 200: schemas.whyAnswer },
      },
    },
    ({ params, query }, reply) => ask('why', { ...params, ...query }, reply),
  );

  api.post(
    '/what-if',
    {
      config,
      bodyLimit: SCENARIO_BYTES,
      schema: {
        summary: 'Apply a scenario to one subject or the book, and store nothing',
        body: schemas.whatIfBody,
        response: { 200: schemas.whatIfAnswer },
      },
    },
    async ({ body }, reply) => {
      const of = body.subjectId || (await context.database.prisma.subject.count()) <= SMALL_BOOK ? 1 : SLICES;
      return joined(
        await Promise.all(
          Array.from({ length: of }, (_, nth) => ask('whatIf', { ...body, slice: { nth, of } }, reply)),
        ),
      );
    },
  );

  api.get(
    '/subjects/:subjectId/weakest',
    {
      config,
      schema: {
        summary:
          "A subject's smallest breaking downgrade, the sales that would restore it, and its coming month-ends",
        params: subjectParams,
        querystring: schemas.weakestQuery,
        response: { 200: schemas.weakestAnswer },
      },
    },
    ({ params, query }, reply) => ask('weakest', { ...params, ...query }, reply),
  );

  api.get(
    '/weakest',
    {
      config,
      schema: {
        summary: 'Obligors, ranked by how many ratings depend on them',
        querystring: schemas.dependenceQuery,
        response: { 200: schemas.dependenceAnswer },
      },
    },
    ({ query }, reply) => ask('dependence', { ...query }, reply),
  );

  api.get(
    '/book',
    {
      config,
      schema: {
        summary: 'The book as it stood on a date',
        querystring: schemas.bookQuery,
        response: { 200: schemas.bookAnswer },
      },
    },
    ({ query }, reply) => ask('bookAsOf', { ...query }, reply),
  );

  api.get(
    '/verification',
    {
      config,
      schema: {
        summary: 'Recompute every stored assessment, and check the events and the audit trail',
        querystring: schemas.verificationQuery,
        response: { 200: schemas.verificationAnswer },
      },
    },
    ({ query }, reply) => ask('verification', { ...query }, reply),
  );

  parameterRoutes(api, context, ask);
};
