import { assessmentSchema, historyPointSchema, type Assessment } from '@notchwatch/methodologies';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { found } from '../errors.ts';
import { idParams, pageOf, paging, subjectParams } from '../fields.ts';

const figures = assessmentSchema.pick({
  asOf: true,
  metrics: true,
  headroom: true,
  tranches: true,
  parameterVersion: true,
});

const stored = assessmentSchema.extend({
  id: z.string(),
  createdAt: z.string(),
  /** The sequence numbers of the events that it rests on. */
  inputs: z.array(z.string()),
});

export const assessmentRoutes: Routes = (api, { database }) => {
  const { prisma } = database;

  api.get(
    '/subjects/:subjectId/assessments',
    {
      config: { access: 'read' },
      schema: {
        summary: "A subject's figures at each report and now, latest first",
        params: subjectParams,
        querystring: z.object(paging),
        response: { 200: pageOf(historyPointSchema.extend(figures.shape)) },
      },
    },
    async ({ params: { subjectId }, query: { limit, offset } }) => {
      const subject = found(
        await prisma.subject.findUnique({ where: { id: subjectId }, select: { history: true } }),
        `subject ${subjectId}`,
      );
      const history = z.array(historyPointSchema).parse(subject.history).reverse();
      const points = history.slice(offset, offset + limit);
      const rows = await database.query<{ id: string; body: Assessment }>(
        'SELECT id, body FROM assessments WHERE id = ANY ($1::bigint[])',
        [points.map(({ assessmentId }) => assessmentId)],
      );
      const bodies = new Map(rows.map(({ id, body }) => [id, body]));
      const items = points.map((point) => ({
        ...found(bodies.get(point.assessmentId), `assessment ${point.assessmentId}`),
        ...point,
      }));
      return { items, total: history.length };
    },
  );

  api.get(
    '/assessments/:id',
    {
      config: { access: 'read' },
      schema: { summary: 'One assessment in full', params: idParams, response: { 200: stored } },
    },
    async ({ params: { id } }) => {
      const { body, createdAt, inputs } = found(
        await prisma.assessment.findUnique({ where: { id: BigInt(id) } }),
        `assessment ${id}`,
      );
      return {
        ...assessmentSchema.parse(body),
        id,
        createdAt: createdAt.toISOString(),
        inputs: inputs.map(String),
      };
    },
  );
};
