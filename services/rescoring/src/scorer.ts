import { availableParallelism } from 'node:os';
import type { Running } from '@notchwatch/messaging';
import { methodologyOf, scoreHistory, type PlannedPoint, type ScoredPoint } from '@notchwatch/methodologies';
import { threadEntry } from '@notchwatch/store';
import { Piscina } from 'piscina';

export interface Scorer extends Running {
  score(methodology: string, points: readonly PlannedPoint[]): Promise<ScoredPoint[]>;
}

/** Simulations run in worker threads, so that they never block the API or cost a job its lock. */
export function openScorer(): Scorer {
  let threads: Piscina<readonly PlannedPoint[], ScoredPoint[]> | undefined;
  return {
    async score(methodology, points) {
      if (!methodologyOf(methodology).simulates) return scoreHistory(points);
      threads ??= new Piscina({
        ...threadEntry('scoring-thread', import.meta.url),
        minThreads: 0,
        maxThreads: Math.max(availableParallelism() - 1, 1),
        idleTimeout: 60_000,
      });
      return threads.run(points);
    },
    stop: async () => threads?.destroy(),
  };
}
