import type { Logger } from 'pino';
import { describeError } from './errors.ts';
import type { Running } from './running.ts';

const RETRY_MS = 1000;
/** A failure that repeats is logged this often. */
const REMIND_MS = 60_000;

export interface Chore extends Running {
  /** Asks for a run now. Requests that come during a run add up to one more. */
  wake(): void;
}

interface ChoreOptions {
  /** A run takes moments, so one that goes on is stuck, as behind a lock. */
  readonly brief?: boolean;
  /** No alert depends on it, so its failures are only logged. */
  readonly housekeeping?: boolean;
}

interface Health {
  readonly name: string;
  failure?: { readonly since: number; readonly cause: string };
  briefRunSince?: number;
}

const watched = new Set<Health>();

/** This process's chores that have been failing or stuck for longer than `ms`. */
export function failingChores(ms: number): { name: string; message: string }[] {
  const isOld = (since = Infinity) => performance.now() - since > ms;
  return [...watched].flatMap(({ name, failure, briefRunSince }) => {
    if (isOld(briefRunSince))
      return { name, message: `${name} is stuck: it waits for a lock, or for a server that does not answer` };
    return failure && isOld(failure.since)
      ? { name, message: `${name} keeps failing: ${failure.cause}` }
      : [];
  });
}

/** Runs `work` every so often and whenever woken, never twice at once. After a failure it soon runs again. */
export function chore(
  name: string,
  everyMs: number,
  log: Logger,
  work: () => Promise<void>,
  { brief, housekeeping }: ChoreOptions = {},
): Chore {
  const health: Health = { name };
  if (!housekeeping) watched.add(health);
  let loggedAt = 0;
  let running: Promise<void> | undefined;
  let timer: NodeJS.Timeout;
  let again = false;
  let stopped = false;

  function noteFailure(error: unknown): void {
    const [now, cause] = [performance.now(), describeError(error)];
    const isNews = cause !== health.failure?.cause || now - loggedAt > REMIND_MS;
    health.failure = { since: health.failure?.since ?? now, cause };
    if (stopped || !isNews) return;
    loggedAt = now;
    log.warn({ err: error }, `${name} failed, and will be tried again`);
  }

  async function run(): Promise<void> {
    let pause = everyMs;
    do {
      again = false;
      if (brief) health.briefRunSince = performance.now();
      try {
        await work();
        health.failure = undefined;
      } catch (error) {
        noteFailure(error);
        pause = Math.min(everyMs, RETRY_MS);
        break;
      }
    } while (again && !stopped);
    running = health.briefRunSince = undefined;
    if (!stopped) timer = setTimeout(wake, pause);
  }

  function wake(): void {
    if (stopped) return;
    again = true;
    clearTimeout(timer);
    running ??= Promise.resolve().then(run);
  }

  timer = setTimeout(wake, everyMs);
  return {
    wake,
    async stop() {
      stopped = true;
      watched.delete(health);
      clearTimeout(timer);
      await running;
    },
  };
}
