import { chore, startInTurn, type Chore, type Running, type Runtime } from '@notchwatch/runtime';
import { openListener } from '@notchwatch/store';
import type { Logger } from 'pino';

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
  let listener: { close(): Promise<void> } | undefined;

  async function connect(): Promise<void> {
    if (listener) return;
    listener = await openListener(url, channel, heard, () => {
      listener = undefined;
      reconnecting.wake();
    });
    heard();
  }

  await connect();
  const reconnecting = chore(`Listening on ${channel}`, 60_000, log, connect);
  return {
    async stop() {
      await reconnecting.stop();
      await listener?.close();
    },
  };
}

/** Wakes a chore on each notice, or with `only` on those that carry it. The chore stops with the listening. */
export function wakeOnNotice(
  woken: Chore,
  { database, log }: Pick<Runtime, 'database' | 'log'>,
  channel: string,
  only?: string,
): Promise<Running> {
  return startInTurn(async (started) => {
    started.push(woken);
    started.push(
      await listen(database.url, channel, log, (payload = only) => {
        if (only === undefined || payload === only) woken.wake();
      }),
    );
    return {};
  });
}
