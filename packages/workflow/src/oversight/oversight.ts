import { addDays } from '@notchwatch/events';
import { todayOn } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { alertAges, alertHandling, countAlertAges, summariseHandling } from './alerts.ts';
import { periodOf, periodSchema, type PeriodQuery } from './period.ts';
import { countRatings, ratingCounts } from './ratings.ts';

export const oversightSchema = periodSchema.extend({
  today: z.string(),
  ratings: z.array(ratingCounts),
  alertAges,
  reviews: z.array(
    z.object({
      owner: z.string().nullable(),
      overdue: z.number(),
      within30Days: z.number().describe('from today on'),
      within90Days: z.number(),
      open: z.number(),
    }),
  ),
  lateReports: z.array(
    z.object({
      period: z.string().describe('its last day, or "first" for subjects that have never reported'),
      dueDate: z.string().nullable().describe('the earliest'),
      subjects: z.number(),
    }),
  ),
  ...alertHandling.shape,
});
export type OversightJson = z.infer<typeof oversightSchema>;

/** The book as it is today, and how the alerts of a period were handled. */
export async function showOversight(context: Context, query: PeriodQuery): Promise<OversightJson> {
  const [today, period] = [todayOn(context.clock), periodOf(context, query)];
  const [ratings, ages, reviews, lateReports, handling] = await Promise.all([
    countRatings(context),
    countAlertAges(context, today),
    store.countReviewsDue(context.database, today, addDays(today, 30), addDays(today, 90)),
    store.countLateReports(context.database),
    summariseHandling(context, period),
  ]);
  return { ...period, today, ratings, alertAges: ages, reviews, lateReports, ...handling };
}
