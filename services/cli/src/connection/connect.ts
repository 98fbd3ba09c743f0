import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Transport } from '@notchwatch/host';
import type { Config } from '@notchwatch/runtime/config';
import { awaited, type Waiter } from '@notchwatch/runtime/waiter';
import type { StateFlags } from '../options.ts';
import { tell } from '../print/output.ts';
import { withCounts } from '../progress/counting.ts';
import { showProgress } from '../progress/progress.ts';
import { connectionOver, type Connection } from './connection.ts';
import { patiently } from './patiently.ts';
import { remoteTransport } from './remote.ts';

/** Servers and databases are loaded only by the commands that use them, so that `score` starts quickly. */
export const loadHost = () => import('@notchwatch/host');

async function openTransport(
  flags: StateFlags,
  config: Config,
  waiter: Waiter,
  looksOnly: boolean,
): Promise<Transport> {
  if (flags.url) return withCounts(remoteTransport(flags.url, flags.token, waiter));
  // A mistyped folder would otherwise look like a book with no alerts.
  if (!config.databaseUrl && !existsSync(join(config.dataDir, 'postgres')))
    tell(`Starting a new, empty book in ${config.dataDir}.`);
  showProgress('Opening the book');
  const { localTransport, startFollower, startForCommand } = await loadHost();
  const pipeline = await startForCommand(config, { looksOnly });
  const { outstanding } = await import('@notchwatch/store');
  showProgress();
  let follower: ReturnType<typeof startFollower> | undefined;
  const transport: Transport = {
    ...localTransport(pipeline, waiter),
    ...(pipeline.workers.includes('ingestion') && {
      startFollowing: () => void (follower ??= startFollower(pipeline, config, { quiet: !config.logLevel })),
    }),
    async stop() {
      await follower?.stop();
      await pipeline.stop();
    },
  };
  return withCounts(transport, async () => (await outstanding(pipeline.database)).length);
}

const UNCERTAIN = 'What was sent is stored either whole or not at all.';

/** Keeps `waiter.stored` true, so that a command that gives up says what became of its change. */
function notingChanges(transport: Transport, waiter: Waiter): Transport {
  return {
    ...transport,
    async send(request) {
      if (request.method === 'GET') return transport.send(request);
      waiter.stored = UNCERTAIN;
      const answer = await transport.send(request);
      waiter.stored = answer.status < 400 ? 'The request was carried out.' : undefined;
      return answer;
    },
    async ingest(sources, options, mode) {
      if (!mode.dryRun)
        waiter.stored = `${UNCERTAIN} \`notchwatch loads\` shows which, and sending it again is harmless.`;
      const receipt = await transport.ingest(sources, options, mode);
      waiter.stored = receipt.loadId && `Load ${receipt.loadId} is stored.`;
      return receipt;
    },
  };
}

/** Runs `use` against the state that the flags name. An embedded instance is started for the duration if need be. */
export const connect = <Result>(
  flags: StateFlags,
  use: (connection: Connection, waiter: Waiter) => Promise<Result>,
  { looksOnly = false } = {},
): Promise<Result> =>
  patiently(flags, async (config) => {
    const { waiter } = config;
    const transport = await openTransport(flags, config, waiter, looksOnly);
    // Interrupted, it still lets go of the database, which would otherwise run on until the next command.
    const interrupted = (signal: NodeJS.Signals) => {
      setTimeout(() => process.kill(process.pid, signal), 5000);
      void transport.stop().finally(() => process.kill(process.pid, signal));
    };
    const stop = () => {
      process.off('SIGINT', interrupted).off('SIGTERM', interrupted);
      return awaited(waiter, 'the work in hand to end', transport.stop());
    };
    process.once('SIGINT', interrupted).once('SIGTERM', interrupted);
    const result = await use(connectionOver(notingChanges(transport, waiter)), waiter).catch(
      async (error: unknown) => {
        // This error says what was stored, and one from stopping would hide it.
        await stop().catch(() => {});
        throw error;
      },
    );
    await stop();
    return result;
  });
