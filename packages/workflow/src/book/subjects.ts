import { field } from '@notchwatch/events';
import { historyPointSchema } from '@notchwatch/analysis';
import { assessmentSchema, findMethodology } from '@notchwatch/methodologies';
import { found, todayOn } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import {
  attentionSchema,
  policyFor,
  recommendationsFor,
  recommendedDecisionSchema,
  smallerReportSchema,
  versionOf,
  viewOf,
} from '@notchwatch/surveillance';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { mapPage, paging } from '../fields.ts';
import { mendsOf, mendsSchema } from '../mending/show-mends.ts';

const assignedRating = z.object({
  /** Empty for the subject itself. */
  trancheId: z.string(),
  rating: z.string().optional(),
  indicatedOutcome: z.string().optional(),
  preliminary: z.boolean().optional(),
  assignedOn: z.string().optional(),
  reviewedOn: z.string().optional(),
  monitor: z.object({ direction: field.watchDirection, since: z.string() }).optional(),
  withdrawnOn: z.string().optional(),
});

export const subjectSchema = z.object({
  subjectId: z.string(),
  name: z.string().nullable(),
  kind: z.enum(['fund', 'deal', 'reit']).nullable(),
  methodology: z.string().nullable(),
  /** Of the assessment in force. */
  status: z.string().nullable(),
  asOf: z.string().nullable(),
  outcome: z.string().nullable(),
  /** For a deal with rated tranches: the outcome of each that is outstanding. */
  outcomes: z.record(z.string(), z.string().nullable()).optional(),
  assessmentId: z.string().nullable(),
  /** The least part of the way to any threshold that is left, from 0 to 1. */
  leastMargin: z.number().nullable(),
  assignedRating: z.string().nullable(),
  monitor: z.string().nullable(),
  ratings: z.array(assignedRating),
  /** Give it back with a rating action. */
  ratingVersion: z.string(),
  owner: z.string().nullable(),
  openAlerts: z.number(),
  /** New facts are waiting to be scored. */
  stale: z.boolean(),
  failure: z.string().nullable(),
  thinMargin: z.number().describe('under the house policy, headroom below this is thin'),
  archivedOn: z.string().nullable(),
  /** The subject that its facts count for, after a merge or a change of id. */
  mergedInto: z.string().nullable(),
  attention: attentionSchema,
  reportDate: z.string().nullable().describe('asOf, unless that is only the date of its terms'),
});
export type SubjectJson = z.infer<typeof subjectSchema>;

export const subjectDetail = subjectSchema.extend({
  history: z.array(historyPointSchema),
  assessment: assessmentSchema.nullable(),
  smallerReports: z.array(smallerReportSchema),
  recommendations: z
    .array(
      z.object({
        trancheId: z.string(),
        action: z.string(),
        ground: z.string(),
        decision: recommendedDecisionSchema.optional().describe('the rating action that would follow it'),
      }),
    )
    .describe('for each rating, as in the review pack'),
  ...mendsSchema.shape,
});
export type SubjectDetailJson = z.infer<typeof subjectDetail>;

export const subjectsQuery = z.object({
  search: field.name.optional().describe('part of an id or a name'),
  methodology: field.identifier.optional(),
  owner: field.name.optional(),
  listed: z.enum(['current', 'archived', 'merged', 'all']).default('current'),
  sort: z.enum(['id', 'name', 'headroom', 'attention']).default('id'),
  ...paging,
});

type SubjectRow = Awaited<ReturnType<typeof store.findSubjects>>['items'][number];

/** Looks up what the rows lack, all at once, and returns the function that completes each. */
async function describing(
  database: store.Database,
  rows: readonly SubjectRow[],
): Promise<(row: SubjectRow) => SubjectJson> {
  const ratingsOf = (row: SubjectRow) => z.array(assignedRating).parse(row.ratings);
  const deals = rows.filter((row) => ratingsOf(row).some(({ trancheId }) => trancheId));
  const openAlerts = await store.openAlertCounts(
    database,
    rows.map(({ id }) => id),
  );
  const outcomes = await store.trancheOutcomes(
    database,
    deals.map(({ id }) => id),
  );
  const unreported = await store.withoutReports(
    database,
    rows.map(({ id }) => id),
  );
  const policy = await store.loadPolicy(database);
  return (row) => {
    const ratings = ratingsOf(row);
    return {
      ...row,
      subjectId: row.id,
      kind: findMethodology(row.methodology ?? '')?.subjectKind ?? null,
      outcomes: outcomes.get(row.id),
      attention: attentionSchema.parse(row.attention),
      ratings,
      ratingVersion: versionOf(ratings),
      thinMargin: policyFor(policy, row.id, row.methodology).thinMargin,
      openAlerts: openAlerts.get(row.id) ?? 0,
      stale: store.isStale(row),
      reportDate: unreported.has(row.id) ? null : row.asOf,
    };
  };
}

export async function listSubjects(
  { database }: Context,
  filter: store.SubjectFilter,
): Promise<store.Page<SubjectJson>> {
  const page = await store.findSubjects(database, filter);
  return mapPage(page, await describing(database, page.items));
}

export async function showSubject(
  { database, clock }: Context,
  subjectId: string,
): Promise<z.infer<typeof subjectDetail>> {
  const row = found(await store.findSubject(database, subjectId), `subject ${subjectId}`);
  const subject = (await describing(database, [row]))(row);
  const stored = row.assessmentId ? await store.loadAssessment(database, row.assessmentId) : undefined;
  const history = z.array(historyPointSchema).parse(row.history);
  const smallerReports = z.array(smallerReportSchema).parse(row.smallerReports);
  const mends = await mendsOf(database, subjectId);
  const recommendations = (await store.readSubjects(database, [row.id]))
    .flatMap(({ state }) => recommendationsFor(viewOf(state, todayOn(clock))).recommendations)
    .map(({ item: { trancheId }, ...advice }) => ({ trancheId, ...advice }));
  return {
    ...subject,
    recommendations,
    history,
    assessment: stored?.assessment ?? null,
    smallerReports,
    ...mends,
  };
}
