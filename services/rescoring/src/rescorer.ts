import { availableParallelism } from 'node:os';
import { scoreHistory } from '@notchwatch/analysis';
import { methodologyOf } from '@notchwatch/methodologies';
import { threadEntry, type Running, type Runtime } from '@notchwatch/runtime';
import type { Rehearse } from '@notchwatch/store';
import { Piscina } from 'piscina';
import { rehearse } from './rehearse.ts';
import { rescore, type BatchResult } from './rescore.ts';
import type { Score } from './score-subjects.ts';
import type { BatchTask } from './scoring-thread.ts';

/** A few subjects are done sooner here than a thread could start. */
const MOST_IN_MAIN_THREAD = 12;
const MOST_THREADS = 3;

export interface Rescorer extends Running {
  rescore(subjectIds: readonly string[]): Promise<BatchResult>;
  readonly rehearse: Rehearse;
}

/** Full batches and simulations run in worker threads, so that they never block the API or cost a job its lock. */
export function openRescorer(runtime: Pick<Runtime, 'database' | 'clock'>): Rescorer {
  let pool: Piscina | undefined;
  const threads = () =>
    (pool ??= new Piscina({
      ...threadEntry('scoring-thread', import.meta.url),
      minThreads: 0,
      maxThreads: Math.min(availableParallelism(), MOST_THREADS),
      idleTimeout: 60_000,
      // A waiting thread must go on hearing its database connections.
      atomics: 'disabled',
      resourceLimits: { maxYoungGenerationSizeMb: 96 },
    }));
  const score: Score = async (methodology, points) =>
    methodologyOf(methodology).simulates
      ? threads().run(points, { name: 'scoreHistory' })
      : scoreHistory(points);

  return {
    rescore(subjectIds) {
      if (subjectIds.length <= MOST_IN_MAIN_THREAD) return rescore(runtime, score, subjectIds);
      const task: BatchTask = { databaseUrl: runtime.database.url, subjectIds, now: runtime.clock() };
      return threads().run(task, { name: 'rescoreBatch' });
    },
    rehearse: (sql, marks) => rehearse(sql, runtime.clock, score, marks),
    stop: async () => pool?.destroy(),
  };
}
