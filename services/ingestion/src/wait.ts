import { setTimeout as sleep } from 'node:timers/promises';
import { outstanding, stillBehind, type Sql, type SubjectVersion } from '@notchwatch/store';

const FIRST_PAUSE_MS = 5;
const LONGEST_PAUSE_MS = 100;
/** With no subject finished for this long, the workers are taken to be down. */
const PATIENCE_MS = 10 * 60_000;

async function waitFor(sql: Sql, subjects: readonly SubjectVersion[]): Promise<void> {
  let progressed = Date.now();
  for (
    let left = subjects, pause = FIRST_PAUSE_MS;
    left.length > 0;
    pause = Math.min(pause * 1.3, LONGEST_PAUSE_MS)
  ) {
    await sleep(pause);
    const before = left.length;
    left = await stillBehind(sql, left);
    if (left.length < before) progressed = Date.now();
    if (Date.now() - progressed > PATIENCE_MS) {
      throw new Error(
        `Everything is stored, but ${left.length} subjects still wait to be rescored. Are the rescoring and alert services running?`,
      );
    }
  }
}

/** Returns once these subjects are rescored and alerted on, with any that their rating actions reached in turn. */
export async function waitForTrace(
  sql: Sql,
  marked: readonly SubjectVersion[],
  traceId: string,
): Promise<void> {
  for (let left = marked; left.length > 0; left = await outstanding(sql, traceId)) await waitFor(sql, left);
}

/** Returns once the work that is owed now has been done. Work that arrives meanwhile is not waited for. */
export const catchUp = async (sql: Sql): Promise<void> => waitFor(sql, await outstanding(sql));
