import { signInLink, type AlertJson } from '@notchwatch/api';
import { watchDropFolder } from '@notchwatch/ingestion';
import { firstSignInCode } from '@notchwatch/store';
import { loadConfig } from './config.ts';
import { connectionOver } from './connection/connection.ts';
import { localTransport } from './connection/local.ts';
import { loadDemo } from './demo/load-demo.ts';
import { DEFAULT_PORT, provideToken, serveApi, untilSignalled } from './listen.ts';
import { startLasting } from './operations/lasting.ts';
import { serveProbes } from './operations/probes.ts';
import { startInTurn, WORKERS, type Pipeline } from './pipeline.ts';
import { alertsTable } from './print/alerts.ts';
import { print, tell } from './print/output.ts';

export interface StartFlags {
  readonly demo?: boolean;
  readonly port?: number;
  readonly metricsPort?: number;
  readonly host: string;
  readonly watch?: string;
  readonly dataDir?: string;
}

async function showDemo(pipeline: Pipeline): Promise<void> {
  await loadDemo(pipeline, tell);
  const connection = connectionOver({ ...localTransport(pipeline), stop: async () => {} });
  print(`${alertsTable(await connection.list<AlertJson>('/alerts'))}\n`);
}

/** Runs every service in this process, until it is told to stop. */
export async function start(flags: StartFlags): Promise<void> {
  const config = loadConfig(flags);
  const signalled = untilSignalled();
  const running = await startInTurn(async (started) => {
    const probes =
      flags.metricsPort === undefined ? undefined : await serveProbes(flags.host, flags.metricsPort);
    if (probes) started.push(probes);
    const pipeline = await startLasting(
      { ...config, logLevel: config.logLevel ?? (flags.demo ? 'warn' : 'info') },
      WORKERS,
      { measured: probes !== undefined, offered: Boolean(config.redisUrl ?? config.kafka) },
    );
    started.push(pipeline);
    const tokenPlace = await provideToken(pipeline.database, config);
    if (flags.demo) await showDemo(pipeline);
    if (flags.watch) started.push(await watchDropFolder(flags.watch, pipeline));

    const ports = flags.port === undefined ? [DEFAULT_PORT, ...(flags.demo ? [0] : [])] : [flags.port];
    const server = await serveApi(pipeline, flags.host, ports);
    started.push(server);
    const code = await firstSignInCode(pipeline.database, pipeline.clock(), flags.demo);
    probes?.show(pipeline.metrics);
    if (probes) print(`Health and metrics are on ${probes.url}`);
    print(`notchwatch is listening on ${server.url}`);
    if (code)
      print(`Sign in with this link, which works once: ${signInLink(config.publicUrl ?? server.url, code)}`);
    print(`The API token is in ${tokenPlace}. Press Ctrl-C to stop.`);
    return { lost: pipeline.lost };
  });

  const lost = await Promise.race([signalled.then(() => false), running.lost.then(() => true)]);
  if (!lost) return running.stop();
  // Nothing can be finished without the database, so there is no point in waiting for work in hand.
  throw new Error(
    `The embedded database has stopped; see postgres.log in ${config.dataDir}. Start notchwatch again to recover.`,
  );
}
