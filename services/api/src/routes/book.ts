import { field, obligorRegistered } from '@notchwatch/events';
import {
  assessedPoint,
  describeObligor,
  holdingsQuery,
  holdingsSchema,
  listAssessments,
  listHoldings,
  listObligors,
  listSubjects,
  obligorDetail,
  obligorSchema,
  obligorsQuery,
  pageOf,
  receiptSchema,
  showAssessment,
  showObligor,
  showSubject,
  storedAssessment,
  subjectDetail,
  subjectSchema,
  subjectsQuery,
} from '@notchwatch/workflow';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { RECEIPTS, sendReceipt } from '../receipts.ts';
import { byId, paged, route, subjectParams } from '../route.ts';

export const bookRoutes: Routes = (api, context) => {
  const params = subjectParams;
  api.get(
    '/subjects',
    route('read', 'The book', pageOf(subjectSchema), { querystring: subjectsQuery }),
    ({ query }) => listSubjects(context, query),
  );
  api.get(
    '/subjects/:subjectId',
    route('read', 'A subject, its history and the assessment in force', subjectDetail, { params }),
    ({ params: { subjectId } }) => showSubject(context, subjectId),
  );
  api.get(
    '/subjects/:subjectId/assessments',
    route('read', "A subject's figures at each report and now, latest first", pageOf(assessedPoint), {
      params,
      ...paged,
    }),
    ({ params: { subjectId }, query }) => listAssessments(context, subjectId, query),
  );
  api.get(
    '/assessments/:id',
    route('read', 'One assessment in full', storedAssessment, byId),
    ({ params: { id } }) => showAssessment(context, id),
  );
  api.get(
    '/subjects/:subjectId/holdings',
    route('read', "The holdings, loans, properties or debt in a subject's latest report", holdingsSchema, {
      params,
      querystring: holdingsQuery,
    }),
    ({ params: { subjectId }, query }) => listHoldings(context, subjectId, query),
  );

  api.get(
    '/obligors',
    route('read', 'The obligors that the book is exposed to, largest exposure first', pageOf(obligorSchema), {
      querystring: obligorsQuery,
    }),
    ({ query }) => listObligors(context, query),
  );
  api.get(
    '/obligors/:key',
    route('read', "An obligor's rating history, and who is exposed by how much", obligorDetail, {
      params: z.object({ key: field.text(600).describe('its key, or its name') }),
    }),
    ({ params: { key } }) => showObligor(context, key),
  );
  api.post(
    '/obligors',
    route(
      'act',
      'Give an obligor aliases, a parent or identifiers, and rescore whoever that affects',
      receiptSchema,
      { body: obligorRegistered.schema.shape.data, response: RECEIPTS },
    ),
    async ({ body, caller }, reply) => sendReceipt(reply, await describeObligor(context, caller, body)),
  );
};
