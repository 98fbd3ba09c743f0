import type { RescoreJob } from '@notchwatch/messaging';
import { groupBy } from '@notchwatch/methodologies';

/** A subject that is owed a rescore. */
export interface Owed {
  readonly subjectId: string;
  readonly urgent: boolean;
  readonly simulates: boolean;
  readonly traceId: string | null;
}

/** Scorecards in one job. A job and its queries cost as much as scoring several funds, so they are shared. */
const SCORECARDS_IN_JOB = 32;
/** Few, since whatever comes next waits for a job to end. */
export const SIMULATIONS_IN_JOB = 3;
/** This few are done sooner in the main thread than a worker thread could start. */
export const FEW_SCORECARDS = 12;

/** Overdue jobs of scorecards that go to the front at once. Of simulations it is one. */
const OVERDUE_SCORECARD_JOBS = 10;

/** 0 goes first: urgent scorecards, urgent simulations, bulk scorecards, bulk simulations. */
const rankOf = ({ urgent, simulates }: Owed): number => (urgent ? 0 : 2) + (simulates ? 1 : 0);

export function jobsFor(owed: readonly Owed[]): RescoreJob[] {
  return [...groupBy(owed, rankOf)]
    .sort(([a], [b]) => a - b)
    .flatMap(([rank, alike]) => {
      const { urgent = false, simulates = false } = alike[0] ?? {};
      const ids = [...new Set(alike.map(({ subjectId }) => subjectId))];
      const size = simulates ? SIMULATIONS_IN_JOB : SCORECARDS_IN_JOB;
      return Array.from({ length: Math.ceil(ids.length / size) }, (_, nth) => ({
        urgent,
        simulates,
        rank,
        subjectIds: ids.slice(nth * size, (nth + 1) * size),
      }));
    });
}

/**
 * So that nothing starves: of each rank that has work ahead of it, the longest-waiting subjects go to the front.
 * Both lists are oldest first.
 */
export function overdueJobs(overdue: readonly Owed[], all: readonly Owed[]): RescoreJob[] {
  const first = all.reduce((least, owed) => Math.min(least, rankOf(owed)), Infinity);
  const behind = groupBy(jobsFor(overdue), ({ rank = 0 }) => rank);
  return [...behind].flatMap(([rank, jobs]) =>
    rank > first
      ? jobs.slice(0, jobs[0]?.simulates ? 1 : OVERDUE_SCORECARD_JOBS).map((job) => ({ ...job, rank: 0 }))
      : [],
  );
}

/** The urgent subjects of each load, with the loads that reach the fewest first. */
export const urgentNews = (owed: readonly Owed[]): Owed[][] =>
  [
    ...groupBy(
      owed.filter(({ urgent }) => urgent),
      ({ traceId }) => traceId,
    ).values(),
  ].sort((a, b) => a.length - b.length);
