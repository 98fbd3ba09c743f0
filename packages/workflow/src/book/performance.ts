import { dealCharts, dealChartSchema } from '@notchwatch/analysis';
import { USUAL_DELINQUENCY_EVENTS, usualDelinquencyOf } from '@notchwatch/methodologies';
import { found } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { z } from 'zod';
import type { Context } from '../context.ts';

/** Ten years of monthly reports. */
const MOST_POINTS = 120;

export const performanceSchema = z.object({
  charts: z.array(dealChartSchema),
  /** The reports that could not be scored, and so are missing from the charts. */
  unscored: z.array(z.string()),
});
export type PerformanceJson = z.infer<typeof performanceSchema>;

/** A deal's charts. Other subjects have none. */
export async function showPerformance(
  { database }: Pick<Context, 'database'>,
  subjectId: string,
): Promise<PerformanceJson> {
  const { history } = found(await store.subjectHistory(database, subjectId), `subject ${subjectId}`);
  const points = history.slice(-MOST_POINTS);
  const ids = points.map(({ assessmentId }) => assessmentId);
  const stored = new Map((await store.loadRecordedAssessments(database, ids)).map((run) => [run.id, run]));
  const runs = ids.flatMap((id) => stored.get(id) ?? []);
  const inputs = runs.findLast(({ status }) => status === 'scored')?.inputs ?? [];
  const usual = usualDelinquencyOf(await store.loadEvents(database, inputs, USUAL_DELINQUENCY_EVENTS));
  const assessments = runs.map(({ assessment }) => assessment);
  const settled = assessments.filter(({ status }) => status === 'scored' || status === 'closed');
  const dates = new Set(assessments.flatMap(({ asOf }) => asOf ?? []));
  return {
    charts: dealCharts(assessments, usual),
    unscored: [...dates].filter((date) => !settled.some(({ asOf }) => asOf === date)),
  };
}
