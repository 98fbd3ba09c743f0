import { historyPointSchema } from '@notchwatch/analysis';
import { assessmentSchema } from '@notchwatch/methodologies';
import { found } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { z } from 'zod';
import type { Context } from '../context.ts';

const figures = assessmentSchema.pick({
  asOf: true,
  metrics: true,
  headroom: true,
  tranches: true,
  parameterVersion: true,
});

export const assessedPoint = historyPointSchema.extend(figures.shape);

export const storedAssessment = assessmentSchema.extend({
  id: z.string(),
  createdAt: z.string(),
  /** The sequence numbers of the events that it rests on. */
  inputs: z.array(z.string()),
});

/** A subject's figures at each report and now, latest first. */
export async function listAssessments(
  { database }: Context,
  subjectId: string,
  { limit, offset }: Required<store.Paging>,
) {
  const history = found(
    await store.subjectHistory(database, subjectId),
    `subject ${subjectId}`,
  ).history.toReversed();
  const points = history.slice(offset, offset + limit);
  const stored = await store.loadRecordedAssessments(
    database,
    points.map(({ assessmentId }) => assessmentId),
  );
  const bodies = new Map(stored.map(({ id, assessment }) => [id, assessment]));
  const items = points.map((point) => ({
    ...found(bodies.get(point.assessmentId), `assessment ${point.assessmentId}`),
    ...point,
  }));
  return { items, total: history.length };
}

export async function showAssessment({ database }: Context, id: string) {
  const { assessment, createdAt, inputs } = found(
    await store.loadAssessment(database, id),
    `assessment ${id}`,
  );
  return {
    ...assessmentSchema.parse(assessment),
    id,
    createdAt: createdAt.toISOString(),
    inputs: inputs.map(String),
  };
}
