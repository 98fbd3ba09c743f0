import { field, subjectIdOf } from '@notchwatch/events';
import { groupBy } from '@notchwatch/methodologies';
import * as store from '@notchwatch/store';
import {
  transitionMatrices,
  transitionMatrixSchema,
  transitionSchema,
  transitionsOf,
} from '@notchwatch/surveillance';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { pageFrom, paging } from '../fields.ts';
import { periodOf, periodQuery, periodSchema, type PeriodQuery } from './period.ts';

export const cohortMember = z.object({
  subjectId: z.string(),
  subjectName: z.string().nullable(),
  ...transitionSchema.shape,
});
export type CohortMemberJson = z.infer<typeof cohortMember>;

/** The ratings are replayed by the rules that set them, so that merges and undone loads count as they do elsewhere. */
async function cohortOf({ database }: Context, period: Required<PeriodQuery>): Promise<CohortMemberJson[]> {
  const subjects = await store.everRatedSubjects(database);
  const events = await store.loadSubjectEvents(
    database,
    subjects.map(({ id }) => id),
    ['subject.registered', 'rating.assigned', 'rating.withdrawn'],
  );
  const bySubject = groupBy(events, subjectIdOf);
  return subjects.flatMap(({ id, name, methodology }) =>
    transitionsOf(bySubject.get(id) ?? [], methodology, period).map((transition) => ({
      subjectId: id,
      subjectName: name,
      ...transition,
    })),
  );
}

export const transitionsSchema = periodSchema.extend({ matrices: z.array(transitionMatrixSchema) });
export type TransitionsJson = z.infer<typeof transitionsSchema>;

export const transitionsQuery = periodQuery.extend({ scale: field.identifier.optional() });

export async function showTransitions(
  context: Context,
  query: z.infer<typeof transitionsQuery>,
): Promise<TransitionsJson> {
  const period = periodOf(context, query);
  const matrices = transitionMatrices(await cohortOf(context, period));
  return { ...period, matrices: matrices.filter(({ scale }) => !query.scale || scale === query.scale) };
}

export const cohortQuery = transitionsQuery.extend({
  start: field.text(40).optional(),
  end: field.text(40).optional(),
  ...paging,
});

export async function listCohort(context: Context, query: z.infer<typeof cohortQuery>) {
  const cohort = await cohortOf(context, periodOf(context, query));
  const filters = ['scale', 'start', 'end'] as const;
  return pageFrom(
    cohort.filter((member) => filters.every((name) => !query[name] || query[name] === member[name])),
    query,
  );
}
