import { setTimeout as sleep } from 'node:timers/promises';
import { within } from './deadline.ts';
import { CodedError, describeError } from './errors.ts';
import type { Running } from './running.ts';

export const DEFAULT_WAIT_SECONDS = 90;
/** Work that is known to be going on, or that someone else holds up, gets this many times as long. */
export const BUSY_FACTOR = 10;
/** A wait is mentioned once it has lasted this long. */
export const NOTICE_MS = 3000;
const LOOK_MS = 1000;

/** A command that waits for servers. */
export interface Waiter {
  /** How long it bears with one that shows no sign of life. */
  readonly seconds: number;
  tell(text: string): void;
  /** Ends the command, whatever it has in hand. */
  giveUp(error: Error): void;
  /** Says what has been committed, for the message of a command that then gives up. */
  stored?: string;
}

export const sayWaiting = (waiter: Waiter, what: string, seconds = waiter.seconds): void =>
  waiter.tell(`Waiting for ${what}, for up to ${seconds} s.`);

/** Says what is waited for if that takes a while, and gives up at the limit. With no waiter, it only waits. */
export async function awaited<Result>(
  waiter: Waiter | undefined,
  what: string,
  work: Promise<Result>,
  factor = 1,
): Promise<Result> {
  if (!waiter) return work;
  const seconds = waiter.seconds * factor;
  const timers = [
    setTimeout(() => sayWaiting(waiter, what, seconds), Math.min(NOTICE_MS, seconds * 500)),
    setTimeout(
      () => waiter.giveUp(new CodedError('unreachable', `Gave up waiting for ${what} after ${seconds} s.`)),
      seconds * 1000,
    ),
  ];
  return work.finally(() => timers.forEach(clearTimeout));
}

/**
 * Asks a server for a sign of life each second, so that long work is borne with and a silent server is not.
 * `look` throws, or never settles, while the server is away.
 */
export function keepWatch(waiter: Waiter, server: string, look: () => Promise<unknown>): Running {
  const ended = new AbortController();
  const pause = () => sleep(LOOK_MS, true, { signal: ended.signal }).catch(() => false);
  // Looks are counted and not timed, since reading a large file can hold up this thread for seconds.
  let [missed, looking, cause] = [0, false, ''];

  async function watch(): Promise<void> {
    while (await pause()) {
      if (missed >= waiter.seconds)
        return waiter.giveUp(
          new CodedError('unreachable', `Gave up waiting for ${server} after ${waiter.seconds} s${cause}.`),
        );
      if (++missed === Math.min(NOTICE_MS / LOOK_MS, waiter.seconds)) sayWaiting(waiter, server);
      if (looking) continue;
      looking = true;
      void within(NOTICE_MS * BUSY_FACTOR, 'it', look())
        .then(
          () => ([missed, cause] = [0, '']),
          (error: unknown) => (cause = `: ${describeError(error)}`),
        )
        .finally(() => (looking = false));
    }
  }
  void watch();
  return { stop: async () => ended.abort() };
}
