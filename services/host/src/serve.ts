import { watchDropFolder } from '@notchwatch/ingestion';
import {
  loadConfig,
  serveProbes,
  startInTurn,
  untilSignalled,
  UsageError,
  within,
  type Config,
  type Running,
} from '@notchwatch/runtime';
import { startLongRunning, type LongRunning } from './long-running.ts';
import type { Worker } from './pipeline.ts';
import { DEFAULT_PORT, invitation, provideToken, serveApi } from './serve-api.ts';

export type Service = Worker | 'api';

type Print = (text: string) => void;

export interface ServeFlags {
  readonly port?: number;
  readonly metricsPort?: number;
  readonly host: string;
  readonly watch?: string;
  readonly dataDir?: string;
}

/** Under the 30 s that orchestrators allow. Work that is cut short is still owed in the database. */
const SHUTDOWN_MS = 25_000;

async function startApi(
  pipeline: LongRunning,
  config: Config,
  flags: ServeFlags,
  print: Print,
  started: Running[],
) {
  const tokenPlace = await provideToken(pipeline.database, config);
  const server = await serveApi(pipeline, flags.host, [flags.port ?? DEFAULT_PORT]);
  started.push(server);
  await pipeline.settleZone();
  print(`notchwatch is listening on ${server.url}`);
  print(`The API token is in ${tokenPlace}.`);
  // Anywhere but on a terminal, the link would end up in the deployment's logs.
  const invite = process.stdout.isTTY && (await invitation(pipeline, config.publicUrl ?? server.url));
  if (invite) print(invite);
}

function configFor(service: Service, flags: ServeFlags): Config {
  const config = loadConfig(flags);
  if (flags.port !== undefined && service !== 'api')
    throw new UsageError('--port is for the api. The other services have only --metrics-port.');
  if (flags.watch && service !== 'ingestion') throw new UsageError('--watch is for ingestion.');
  // The api needs only the database, so it stays up whatever happens to the rest.
  return {
    ...config,
    logLevel: config.logLevel ?? 'info',
    kafka: service === 'api' ? undefined : config.kafka,
  };
}

/** Runs one replica of one service, until it is told to stop. */
export async function serve(service: Service, flags: ServeFlags, print: Print): Promise<void> {
  const config = configFor(service, flags);
  const signalled = untilSignalled();
  const running = await startInTurn(async (started) => {
    const probes = await serveProbes(flags.host, flags.metricsPort);
    started.push(probes);
    const pipeline = await startLongRunning(config, service === 'api' ? [] : [service], {
      measured: true,
    });
    started.push(pipeline);
    if (flags.watch)
      started.push(await watchDropFolder(flags.watch, pipeline, { role: config.dropFolderRole }));
    if (service === 'api') await startApi(pipeline, config, flags, print, started);
    else await pipeline.settleZone();
    if (service === 'ingestion' && !config.kafka && !flags.watch)
      print('With neither KAFKA_BROKERS nor --watch, it reads only the filings that are followed on EDGAR.');
    probes.show(pipeline.metrics);
    started.push({ stop: async () => probes.show(undefined) });
    print(`The ${service} service has started. Its health and metrics are on ${probes.url}`);
    return { lost: pipeline.lost, log: pipeline.log.child({ service }) };
  });

  if (await Promise.race([signalled.then(() => false), running.lost.then(() => true)]))
    throw new Error(`The embedded database has stopped; see postgres.log in ${config.dataDir}.`);
  running.log.info('Stopping');
  await within(SHUTDOWN_MS, 'The work in hand, which another replica will take up,', running.stop());
  running.log.info('Stopped');
}
