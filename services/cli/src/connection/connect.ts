import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Transport } from '@notchwatch/host';
import { loadConfig } from '@notchwatch/runtime/config';
import type { StateFlags } from '../options.ts';
import { tell } from '../print/output.ts';
import { connectionOver, type Connection } from './connection.ts';
import { remoteTransport } from './remote.ts';

/** Servers and databases are loaded only by the commands that use them, so that `score` starts quickly. */
export const loadHost = () => import('@notchwatch/host');

async function openTransport(flags: StateFlags): Promise<Transport> {
  if (flags.url) return remoteTransport(flags.url, flags.token);
  const config = loadConfig(flags);
  // A mistyped folder would otherwise look like a book with no alerts.
  if (!config.databaseUrl && !existsSync(join(config.dataDir, 'postgres')))
    tell(`Starting a new, empty book in ${config.dataDir}.`);
  const { localTransport, startFollower, startForCommand } = await loadHost();
  const pipeline = await startForCommand(config);
  let follower: ReturnType<typeof startFollower> | undefined;
  return {
    ...localTransport(pipeline),
    startFollowing: () => void (follower ??= startFollower(pipeline, config, { quiet: !config.logLevel })),
    async stop() {
      await follower?.stop();
      await pipeline.stop();
    },
  };
}

/** Runs `use` against the state that the flags name. An embedded instance is started for the duration if need be. */
export async function connect<Result>(
  flags: StateFlags,
  use: (connection: Connection) => Promise<Result>,
): Promise<Result> {
  const transport = await openTransport(flags);
  // Interrupted, it still lets go of the database, which would otherwise run on until the next command.
  const interrupted = (signal: NodeJS.Signals) => {
    setTimeout(() => process.kill(process.pid, signal), 5000);
    void transport.stop().finally(() => process.kill(process.pid, signal));
  };
  process.once('SIGINT', interrupted).once('SIGTERM', interrupted);
  try {
    return await use(connectionOver(transport));
  } finally {
    process.off('SIGINT', interrupted).off('SIGTERM', interrupted);
    await transport.stop();
  }
}
