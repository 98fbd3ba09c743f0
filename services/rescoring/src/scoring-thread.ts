import { scoreHistory } from '@notchwatch/analysis';
import { clockIn } from '@notchwatch/runtime/clock';
import { yieldToOthers } from '@notchwatch/runtime/threads';
import { openDatabase, type Database } from '@notchwatch/store';
import { Piscina } from 'piscina';
import { rescore, type BatchResult } from './rescore.ts';

export interface BatchTask {
  readonly databaseUrl: string;
  readonly subjectIds: readonly string[];
  readonly now: Date;
  readonly timeZone: string;
}

/** The spare thread runs urgent simulations while the shared ones are busy. */
export type ThreadRole = 'shared' | 'spare';

if (Piscina.workerData !== ('spare' satisfies ThreadRole)) yieldToOthers();
let database: Database | undefined;

/** A whole batch, from the database to the database, so that no portfolio is copied between threads. */
export function rescoreBatch({ databaseUrl, subjectIds, now, timeZone }: BatchTask): Promise<BatchResult> {
  database ??= openDatabase(databaseUrl);
  return rescore(
    { database, clock: clockIn(timeZone, () => now) },
    async (_, points) => scoreHistory(points),
    subjectIds,
  );
}

export { scoreHistory };
