import { startAlerts } from '@notchwatch/alerts';
import { openIngestion, type Ingestion } from '@notchwatch/ingestion';
import { outboxBus, together, type Running, type Runtime } from '@notchwatch/messaging';
import { startRescoring } from '@notchwatch/rescoring';
import { migrate, openDatabase, systemClock, useEmbeddedPostgres, type Clock } from '@notchwatch/store';
import { pino } from 'pino';
import type { Config } from './config.ts';

export interface OpenRuntime extends Runtime, Running {
  /** Settles if the embedded database goes away. */
  readonly lost: Promise<void>;
}

/** Starts things in turn. If one fails, those already started are stopped. */
export async function startInTurn<Result>(
  start: (started: Running[]) => Promise<Result>,
): Promise<Result & Running> {
  const started: Running[] = [];
  try {
    return { ...(await start(started)), ...together(started) };
  } catch (error) {
    await together(started)
      .stop()
      .catch(() => {});
    throw error;
  }
}

/** Connects to the servers that the configuration names, and brings the database's schema up to date. */
export function openRuntime(config: Config, clock: Clock = systemClock): Promise<OpenRuntime> {
  return startInTurn(async (started) => {
    const log = pino(
      { level: config.logLevel ?? 'warn', base: undefined, timestamp: pino.stdTimeFunctions.isoTime },
      process.stderr,
    );
    const embedded = config.databaseUrl ? undefined : await useEmbeddedPostgres(config.dataDir);
    if (embedded) started.push({ stop: () => embedded.release() });
    const database = openDatabase(config.databaseUrl ?? embedded?.url ?? '');
    started.push({ stop: () => database.close() });
    await database.query('SELECT 1').catch((cause: unknown) => {
      throw new Error('The database cannot be reached', { cause });
    });
    await migrate(database);
    return {
      database,
      log,
      clock,
      redisUrl: config.redisUrl,
      bus: outboxBus(database, log),
      lost: embedded?.lost ?? new Promise<void>(() => {}),
    };
  });
}

export interface Pipeline extends OpenRuntime {
  readonly ingestion: Ingestion;
}

/** Ingestion, rescoring and alerts in this process. */
export function startPipeline(config: Config, clock?: Clock): Promise<Pipeline> {
  return startInTurn(async (started) => {
    const runtime = await openRuntime(config, clock);
    started.push(runtime);
    started.push(await startAlerts(runtime, config));
    started.push(await startRescoring(runtime));
    return { ...runtime, ingestion: openIngestion(runtime) };
  });
}
