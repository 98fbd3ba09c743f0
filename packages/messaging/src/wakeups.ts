import pg from 'pg';
import type { Logger } from 'pino';
import type { Running } from './runtime.ts';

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

/**
 * Listens on a PostgreSQL channel, reconnecting for as long as it takes. Notices sent while it was away are lost,
 * so after each connection `heard` is called with no payload.
 */
export async function listen(
  url: string,
  channel: string,
  log: Logger,
  heard: (payload?: string) => void,
): Promise<Running> {
  let client: pg.Client | undefined;

  async function connect(): Promise<void> {
    if (client) return;
    const candidate = new pg.Client({
      connectionString: url,
      keepAlive: true,
      connectionTimeoutMillis: 10_000,
    });
    candidate.on('notification', ({ payload }) => heard(payload));
    candidate.on('error', () => {
      if (client !== candidate) return;
      client = undefined;
      void candidate.end();
      reconnecting.wake();
    });
    try {
      await candidate.connect();
      // Named after connecting, where a name in the URL cannot override it. See `isPresent`.
      await candidate.query(
        `SET application_name = ${pg.escapeLiteral(channel)}; LISTEN ${pg.escapeIdentifier(channel)}`,
      );
    } catch (error) {
      void candidate.end();
      throw error;
    }
    client = candidate;
    heard();
  }

  await connect();
  const reconnecting = chore(`Listening on ${channel}`, 60_000, log, connect);
  return {
    async stop() {
      await reconnecting.stop();
      await client?.end();
    },
  };
}
