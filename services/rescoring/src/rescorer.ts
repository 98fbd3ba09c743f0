import { availableParallelism } from 'node:os';
import { scoreHistory } from '@notchwatch/analysis';
import { methodologyOf } from '@notchwatch/methodologies';
import { threadEntry, zoneOf, type Running, type Runtime } from '@notchwatch/runtime';
import type { Rehearse } from '@notchwatch/store';
import { Piscina } from 'piscina';
import { rehearse } from './rehearse.ts';
import { rescore, type BatchResult } from './rescore.ts';
import { FEW_SCORECARDS } from './schedule.ts';
import type { Score } from './score-subjects.ts';
import type { BatchTask, ThreadRole } from './scoring-thread.ts';

export const MOST_THREADS = 3;

export interface Manner {
  /** The subjects are expected to need simulations. */
  readonly simulates?: boolean;
  /** It may not wait for a thread that other work has. */
  readonly reserved?: boolean;
}

export interface Rescorer extends Running {
  rescore(subjectIds: readonly string[], manner?: Manner): Promise<BatchResult>;
  readonly rehearse: Rehearse;
}

const openThreads = (maxThreads: number, workerData: ThreadRole) =>
  new Piscina({
    ...threadEntry('scoring-thread', import.meta.url),
    minThreads: 0,
    maxThreads,
    workerData,
    idleTimeout: 60_000,
    // A waiting thread must go on hearing its database connections.
    atomics: 'disabled',
    resourceLimits: { maxYoungGenerationSizeMb: 96 },
  });

/** Full batches and simulations run in worker threads, so that they never block the API or cost a job its lock. */
export function openRescorer(runtime: Pick<Runtime, 'database' | 'clock'>): Rescorer {
  const most = Math.min(availableParallelism(), MOST_THREADS);
  let [shared, spare]: (Piscina | undefined)[] = [];
  let inHand = 0;

  function inThread<Result>(name: string, task: unknown, reserved = false): Promise<Result> {
    // The spare thread starts only when it is needed, since it has a heap of its own.
    if (reserved && inHand >= most) return (spare ??= openThreads(1, 'spare')).run(task, { name });
    inHand++;
    return (shared ??= openThreads(most, 'shared')).run(task, { name }).finally(() => inHand--);
  }
  const scorer =
    (reserved?: boolean): Score =>
    async (methodology, points) =>
      methodologyOf(methodology).simulates
        ? inThread('scoreHistory', points, reserved)
        : scoreHistory(points);

  return {
    rescore(subjectIds, { simulates, reserved } = {}) {
      if (!simulates && subjectIds.length <= FEW_SCORECARDS)
        return rescore(runtime, scorer(reserved), subjectIds);
      const task: BatchTask = {
        databaseUrl: runtime.database.url,
        subjectIds,
        now: runtime.clock(),
        timeZone: zoneOf(runtime.clock),
      };
      return inThread('rescoreBatch', task);
    },
    rehearse: (sql, marks) => rehearse(sql, runtime.clock, scorer(), marks),
    async stop() {
      await Promise.all([shared?.destroy(), spare?.destroy()]);
    },
  };
}
