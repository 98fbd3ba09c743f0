import { setImmediate as letOthersRun, setTimeout as sleep } from 'node:timers/promises';
import { scoreHistory } from '@notchwatch/analysis';
import { clockIn } from '@notchwatch/runtime/clock';
import { yieldToOthers } from '@notchwatch/runtime/threads';
import { openDatabase, type Database } from '@notchwatch/store';
import { Piscina } from 'piscina';
import { rescore, type BatchResult } from './rescore.ts';
import type { Score } from './score-subjects.ts';

export interface BatchTask {
  readonly databaseUrl: string;
  readonly poolSize: number;
  readonly subjectIds: readonly string[];
  readonly now: Date;
  readonly timeZone: string;
  /** The thread's other batches pause for it. */
  readonly reserved: boolean;
}

/** The spare thread runs urgent simulations while the others are busy. */
const NICENESS = { spare: 0, scorecards: 5, simulations: 10 };
export type ThreadRole = keyof typeof NICENESS;

yieldToOthers(NICENESS[Piscina.workerData as ThreadRole]);
let database: Database | undefined;

/** Bulk work goes on after this long, should the reserve's batch be waiting for a lock. */
const PAUSE_MS = 250;
let reservedInHand: Promise<unknown> | undefined;

const scoreNow: Score = async (_, points) => scoreHistory(points);

const scoreInTurn: Score = async (_, points) => {
  await letOthersRun();
  await reservedInHand;
  return scoreHistory(points);
};

/** A whole batch, from the database to the database, so that no portfolio is copied between threads. */
export function rescoreBatch({
  databaseUrl,
  poolSize,
  subjectIds,
  now,
  timeZone,
  reserved,
}: BatchTask): Promise<BatchResult> {
  database ??= openDatabase(databaseUrl, poolSize);
  const context = { database, clock: clockIn(timeZone, () => now) };
  const batch = rescore(context, reserved ? scoreNow : scoreInTurn, subjectIds);
  if (reserved) reservedInHand = Promise.race([Promise.allSettled([batch]), sleep(PAUSE_MS)]);
  return batch;
}

export { scoreHistory };
