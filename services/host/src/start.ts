import { loadDemo } from '@notchwatch/demo';
import { watchDropFolder } from '@notchwatch/ingestion';
import { loadConfig, serveProbes, startInTurn, untilSignalled } from '@notchwatch/runtime';
import { startLongRunning } from './long-running.ts';
import { WORKERS, type Pipeline } from './pipeline.ts';
import type { ServeFlags } from './serve.ts';
import { DEFAULT_PORT, invitation, provideToken, serveApi } from './serve-api.ts';

export interface StartFlags extends ServeFlags {
  readonly demo?: boolean;
}

/** How the command shows results, progress and the demo's alerts. */
export interface StartOutput {
  readonly print: (text: string) => void;
  readonly tell: (text: string) => void;
  readonly showAlerts: (pipeline: Pipeline) => Promise<void>;
}

/** Runs every service in this process, until it is told to stop. */
export async function start(flags: StartFlags, { print, tell, showAlerts }: StartOutput): Promise<void> {
  const config = loadConfig(flags);
  const signalled = untilSignalled();
  const running = await startInTurn(async (started) => {
    const probes =
      flags.metricsPort === undefined ? undefined : await serveProbes(flags.host, flags.metricsPort);
    if (probes) started.push(probes);
    const pipeline = await startLongRunning(
      { ...config, logLevel: config.logLevel ?? (flags.demo ? 'warn' : 'info') },
      WORKERS,
      { measured: probes !== undefined },
    );
    started.push(pipeline);
    const tokenPlace = await provideToken(pipeline.database, config);
    if (flags.demo) {
      await loadDemo(pipeline, tell);
      await showAlerts(pipeline);
    }
    if (flags.watch)
      started.push(await watchDropFolder(flags.watch, pipeline, { role: config.dropFolderRole }));

    const ports = flags.port === undefined ? [DEFAULT_PORT, ...(flags.demo ? [0] : [])] : [flags.port];
    const server = await serveApi(pipeline, flags.host, ports);
    started.push(server);
    await pipeline.settleZone();
    const invite = await invitation(pipeline, config.publicUrl ?? server.url, flags.demo);
    probes?.show(pipeline.metrics);
    if (probes) print(`Health and metrics are on ${probes.url}`);
    print(`notchwatch is listening on ${server.url}`);
    if (invite) print(invite);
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
