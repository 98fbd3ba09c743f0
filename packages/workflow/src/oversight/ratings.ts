import { field } from '@notchwatch/events';
import { findMethodology, groupBy, sumOf } from '@notchwatch/methodologies';
import { inTermsOf, stepsBetween } from '@notchwatch/ratings';
import * as store from '@notchwatch/store';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { flag, pageFrom, paging } from '../fields.ts';

const GAPS = ['far-below', 'below', 'in-line', 'above', 'no-outcome'] as const;
export type RatingGap = (typeof GAPS)[number];

/** To the lower of the outcome and the recommendation, since a scorecard takes no account of a gate. */
function stepsBelow({ methodology, rating, outcome, recommendedRating }: store.RatingAndOutcome) {
  const scale = findMethodology(methodology)?.scale ?? [];
  const steps = [outcome, recommendedRating].flatMap((symbol) => stepsBetween(scale, rating, symbol) ?? []);
  return steps.length > 0 ? Math.max(...steps) : null;
}

function gapOf(steps: number | null): RatingGap {
  if (steps === null) return 'no-outcome';
  if (steps > 0) return steps > 1 ? 'far-below' : 'below';
  return steps < 0 ? 'above' : 'in-line';
}

export const ratingCounts = z.object({
  methodology: z.string(),
  ratings: z.number(),
  onMonitor: z.number(),
  gaps: z.record(z.enum(GAPS), z.number()).describe('where the outcome lies; far-below is two steps or more'),
});

export async function countRatings({ database }: Context): Promise<z.infer<typeof ratingCounts>[]> {
  const byMethodology = groupBy(await store.countRatings(database), ({ methodology }) => methodology);
  return [...byMethodology].map(([methodology, rows]) => {
    const gaps = { 'far-below': 0, below: 0, 'in-line': 0, above: 0, 'no-outcome': 0 };
    for (const row of rows) gaps[gapOf(stepsBelow(row))] += row.ratings;
    return {
      methodology,
      ratings: sumOf(rows, ({ ratings }) => ratings),
      onMonitor: sumOf(rows, ({ onMonitor }) => onMonitor),
      gaps,
    };
  });
}

export const ratingGapSchema = z.object({
  subjectId: z.string(),
  subjectName: z.string().nullable(),
  trancheId: z.string().describe('empty for the subject itself'),
  methodology: z.string(),
  rating: z.string(),
  monitor: z.string().nullable(),
  outcome: z.string().nullable(),
  recommendedRating: z.string().nullable(),
  stepsBelow: z.number().nullable().describe('negative when the outcome is above the rating'),
  gap: z.enum(GAPS),
  owner: z.string().nullable(),
});
export type RatingGapJson = z.infer<typeof ratingGapSchema>;

export const ratingGapsQuery = z.object({
  methodology: field.identifier.optional(),
  gap: z.enum(GAPS).optional(),
  onMonitor: flag,
  ...paging,
});

/** Furthest below its rating first. */
export async function listRatingGaps({ database }: Context, query: z.infer<typeof ratingGapsQuery>) {
  const rows = (await store.findRatings(database, query.methodology)).map((row): RatingGapJson => {
    const steps = stepsBelow(row);
    return { ...row, outcome: inTermsOf(row.rating, row.outcome), stepsBelow: steps, gap: gapOf(steps) };
  });
  const picked = rows
    .filter(({ gap }) => !query.gap || gap === query.gap)
    .filter(({ monitor }) => query.onMonitor === undefined || query.onMonitor === (monitor !== null));
  return pageFrom(
    picked.sort((a, b) => (b.stepsBelow ?? 0) - (a.stepsBelow ?? 0)),
    query,
  );
}
