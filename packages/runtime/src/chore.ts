import type { Logger } from 'pino';
import type { Running } from './running.ts';

const RETRY_MS = 1000;

export interface Chore extends Running {
  /** Asks for a run now. Requests that come during a run add up to one more. */
  wake(): void;
}

/** Runs `work` every so often and whenever woken, never twice at once. After a failure it soon runs again. */
export function chore(name: string, everyMs: number, log: Logger, work: () => Promise<void>): Chore {
  let running: Promise<void> | undefined;
  let timer: NodeJS.Timeout;
  let again = false;
  let stopped = false;

  async function run(): Promise<void> {
    let pause = everyMs;
    do {
      again = false;
      try {
        await work();
      } catch (error) {
        if (!stopped) log.warn({ err: error }, `${name} failed, and will be tried again`);
        pause = Math.min(everyMs, RETRY_MS);
        break;
      }
    } while (again && !stopped);
    running = undefined;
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
      clearTimeout(timer);
      await running;
    },
  };
}
