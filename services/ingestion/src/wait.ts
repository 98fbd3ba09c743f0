import { setTimeout as sleep } from 'node:timers/promises';
import {
  BUSY_FACTOR,
  DEFAULT_WAIT_SECONDS,
  describeError,
  NOTICE_MS,
  Unfinished,
  type Waiter,
} from '@notchwatch/runtime';
import { outstanding, signOfLife, stillBehind, type Sql, type SubjectVersion } from '@notchwatch/store';

const FIRST_PAUSE_MS = 5;
const LONGEST_PAUSE_MS = 100;
const LOOK_MS = 1000;

export interface Patience {
  readonly waitSeconds?: number;
  readonly waiter?: Waiter;
  /** Rescoring and alerts run in this process with no canary, so a long calculation shows no sign of life. */
  readonly worksAlone?: boolean;
}

const subjectsIn = ({ length }: readonly unknown[]): string => `${length} subject${length === 1 ? '' : 's'}`;

/** Gives up once the services show no sign of life, or much later if they work but never reach these subjects. */
async function waitFor(sql: Sql, subjects: readonly SubjectVersion[], patience: Patience, stored?: string) {
  const { waitSeconds = DEFAULT_WAIT_SECONDS, waiter, worksAlone } = patience;
  const busySeconds = waitSeconds * BUSY_FACTOR;
  const idleSeconds = worksAlone ? busySeconds : waitSeconds;
  const began = performance.now();
  let [progressed, lived, looked] = [began, began, began];
  let [sign, told] = ['', false];
  for (
    let left = subjects, pause = FIRST_PAUSE_MS;
    left.length > 0;
    pause = Math.min(pause * 1.3, LONGEST_PAUSE_MS)
  ) {
    await sleep(pause);
    const before = left.length;
    left = await stillBehind(sql, left);
    const now = performance.now();
    if (left.length < before) progressed = lived = now;
    // One more such step would finish, so the end is not slept through.
    if (left.length * 2 <= before) pause = FIRST_PAUSE_MS;
    if (left.length === 0 || now - looked < LOOK_MS) continue;

    const latest = await signOfLife(sql);
    if (sign && latest !== sign) lived = now;
    [sign, looked] = [latest, now];
    if (!told && now - began >= Math.min(NOTICE_MS, idleSeconds * 500)) {
      told = true;
      const notice = `Waiting for the rescoring and alerts of ${subjectsIn(left)}, until nothing has moved for ${idleSeconds} s.`;
      waiter?.tell([stored, notice].filter(Boolean).join(' '));
    }
    const idle = now - lived > idleSeconds * 1000;
    if (idle || now - progressed > busySeconds * 1000)
      throw new Error(`${subjectsIn(left)} made no progress in ${idle ? idleSeconds : busySeconds} s`);
  }
}

/** Whatever ends the wait, the caller is told what is stored. */
async function sayingStored(patience: Patience, stored: string | undefined, wait: () => Promise<void>) {
  if (stored && patience.waiter) patience.waiter.stored = stored;
  await wait().catch((error: unknown) => {
    const cause = `Rescoring and alerts have not finished: ${describeError(error)}.`;
    const advice = 'They follow once the services work; `notchwatch status` shows which does not.';
    throw new Unfinished([stored, cause, advice].filter(Boolean).join(' '));
  });
}

/** Returns once these subjects are rescored and alerted on, with any that their rating actions reached in turn. */
export const waitForTrace = (
  sql: Sql,
  marked: readonly SubjectVersion[],
  traceId: string,
  patience: Patience,
  stored = 'The change is stored.',
): Promise<void> =>
  sayingStored(patience, stored, async () => {
    for (let left = marked; left.length > 0; left = await outstanding(sql, traceId))
      await waitFor(sql, left, patience, stored);
  });

/** Returns once the work that is owed now has been done. Work that arrives meanwhile is not waited for. */
export const catchUp = (
  sql: Sql,
  patience: Patience = { worksAlone: true },
  stored?: string,
): Promise<void> =>
  sayingStored(patience, stored, async () => waitFor(sql, await outstanding(sql), patience, stored));
