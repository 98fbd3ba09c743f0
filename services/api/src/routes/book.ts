import { field, obligorRegistered } from '@notchwatch/events';
import { coverageSchema } from '@notchwatch/methodologies';
import * as workflow from '@notchwatch/workflow';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { withStatus } from '../receipts.ts';
import { byId, paged, pageOf, routesOn, subjectParams } from '../route.ts';

export const bookRoutes: Routes = (api, context) => {
  const { read, act } = routesOn(api);
  const params = subjectParams;
  read('GET /subjects', 'The book')
    .takes({ querystring: workflow.subjectsQuery })
    .answers(pageOf(workflow.subjectSchema), ({ query }) => workflow.listSubjects(context, query));
  read('GET /subjects/:subjectId', 'A subject, its history and the assessment in force')
    .takes({ params })
    .answers(workflow.subjectDetail, ({ params: { subjectId } }) => workflow.showSubject(context, subjectId));
  read('GET /subjects/:subjectId/assessments', "A subject's figures at each report and now, latest first")
    .takes({ params, ...paged })
    .answers(pageOf(workflow.assessedPoint), ({ params: { subjectId }, query }) =>
      workflow.listAssessments(context, subjectId, query),
    );
  read(
    'GET /subjects/:subjectId/performance',
    "A deal's defaults, delinquency and enhancement at each report, against the base case and the triggers",
  )
    .takes({ params })
    .answers(workflow.performanceSchema, ({ params: { subjectId } }) =>
      workflow.showPerformance(context, subjectId),
    );
  read('GET /assessments/:id', 'One assessment in full')
    .takes(byId)
    .answers(workflow.storedAssessment, ({ params: { id } }) => workflow.showAssessment(context, id));

  read('GET /subjects/:subjectId/coverage', "How a subject's ratings were found, and the largest gaps")
    .takes({ params })
    .answers(coverageSchema, ({ params: { subjectId } }) => workflow.showCoverage(context, subjectId));
  read('GET /obligors', 'The obligors that the book is exposed to, largest exposure first')
    .takes({ querystring: workflow.obligorsQuery })
    .answers(workflow.obligorsPage, ({ query }) => workflow.listObligors(context, query));
  read('GET /obligors/:key', "An obligor's rating history, and who is exposed by how much")
    .takes({ params: z.object({ key: field.text(600).describe('its key, or its name') }) })
    .answers(workflow.obligorDetail, ({ params: { key } }) => workflow.showObligor(context, key));
  act('POST /obligors', 'Give an obligor aliases, a parent or identifiers, and rescore whoever that affects')
    .alsoAnswers(422)
    .takes({ body: obligorRegistered.schema.shape.data })
    .answers(workflow.receiptSchema, async ({ body, caller }, reply) =>
      withStatus(reply, await workflow.describeObligor(context, caller, body)),
    );
};
