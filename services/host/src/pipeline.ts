import { startAlerts } from '@notchwatch/alerts';
import type { ApiContext } from '@notchwatch/api';
import { openEdgar, openIngestion, startKafkaIngestion } from '@notchwatch/ingestion';
import {
  kafkaBus,
  KafkaLoginRefused,
  openKafka,
  outboxBus,
  prepareQueue,
  showPresence,
  startPublisher,
  type Kafka,
} from '@notchwatch/messaging';
import { openRescorer, startRescoring, startRetention } from '@notchwatch/rescoring';
import {
  awaited,
  BUSY_FACTOR,
  CodedError,
  DEFAULT_PREFIX,
  openBookClock,
  openLog,
  startInTurn,
  systemClock,
  UsageError,
  useEmbeddedPostgres,
  within,
  type Clock,
  type Config,
  type Running,
  type Runtime,
} from '@notchwatch/runtime';
import {
  BadDatabaseUrl,
  bookIdentity,
  checkServer,
  migrate,
  openDatabase,
  UnfitDatabase,
  type Database,
} from '@notchwatch/store';
import type { Edgar, Ingestion } from '@notchwatch/workflow';
import { watchDatabase } from './database-watch.ts';

const KAFKA_GREETING_MS = 10_000;

export interface OpenStore extends Running {
  readonly database: Database;
  /** Settles if the embedded database goes away. */
  readonly lost: Promise<void>;
}

export interface OpenRuntime extends Runtime, OpenStore {
  readonly kafka?: Kafka;
}

function explainFailure(cause: unknown): never {
  if (cause instanceof UnfitDatabase) throw cause;
  if (cause instanceof BadDatabaseUrl) throw new UsageError('DATABASE_URL', { cause });
  throw new CodedError('unreachable', 'DATABASE_URL: The database cannot be reached', { cause });
}

/** Connects to the database that the configuration names, and leaves its schema as it is. */
export function openStore(config: Config): Promise<OpenStore> {
  return startInTurn(async (started) => {
    const { waiter, dataDir } = config;
    const embedded = config.databaseUrl
      ? undefined
      : await awaited(
          waiter,
          `the database in ${dataDir} to start`,
          useEmbeddedPostgres(dataDir),
          BUSY_FACTOR,
        );
    if (embedded) started.push({ stop: () => embedded.release() });
    const url = config.databaseUrl ?? embedded?.url ?? '';
    const watch = waiter && watchDatabase(waiter, url);
    if (watch) started.push(watch);
    const database = openDatabase(watch?.url ?? url);
    started.push({ stop: () => database.close() });
    if (!embedded) await checkServer(database.url).catch(explainFailure);
    return { database, lost: embedded?.lost ?? new Promise<void>(() => {}) };
  });
}

/** Brings the database's schema up to date, and picks what stands behind the bus and the queue. */
export function openRuntime(config: Config, now: Clock = systemClock): Promise<OpenRuntime> {
  return startInTurn(async (started) => {
    const log = openLog(config.logLevel);
    const store = await openStore(config);
    started.push(store);
    const { database, lost } = store;
    await migrate(database);
    const bookClock = await openBookClock(database, now, log);
    started.push(bookClock);

    const { redisUrl, prefix = DEFAULT_PREFIX } = config;
    const book = redisUrl || config.kafka ? await bookIdentity(database) : undefined;
    const kafka = config.kafka && (await openKafka(config.kafka, { prefix, book }, log));
    if (kafka) {
      started.push(kafka);
      // The sweeps keep the book up to date without it, so only a refusal stops the start.
      await within(KAFKA_GREETING_MS, 'Kafka', kafka.check()).catch((error: unknown) => {
        if (error instanceof KafkaLoginRefused) throw error;
        log.warn({ err: error }, 'Starting without Kafka, which will be tried until it answers');
      });
    }
    return {
      database,
      log,
      clock: bookClock.clock,
      lost,
      kafka,
      redis: redisUrl ? { url: redisUrl, tls: config.redisTls, prefix: `${prefix}:${book}` } : undefined,
      bus: kafka ? kafkaBus(database, kafka, log) : outboxBus(database, log),
    };
  });
}

export interface Pipeline extends OpenRuntime, Pick<ApiContext, 'access'> {
  readonly ingestion: Ingestion;
  readonly edgar: Edgar;
}

/** In the order in which they start. They stop in reverse, so each can still hand its last work on. */
export const WORKERS = ['alerts', 'rescoring', 'ingestion'] as const;
export type Worker = (typeof WORKERS)[number];

/** Runs some of the services on a runtime. Files can be ingested whichever they are. */
export function startWorkers(
  runtime: OpenRuntime,
  config: Config,
  workers: readonly Worker[],
  worksAlone = false,
): Promise<Pipeline> {
  const { kafka } = runtime;
  return startInTurn(async (started) => {
    started.push(runtime);
    // A preview is scored where it is asked for, whichever services run here.
    const previewer = openRescorer(runtime);
    started.push(previewer);
    const ingestion = openIngestion(runtime, previewer.rehearse, { ...config, worksAlone });
    if (workers.includes('alerts')) {
      if (kafka) started.push(await startPublisher(runtime, kafka));
      started.push(await startAlerts(runtime, config));
    }
    if (workers.includes('rescoring')) started.push(await startRescoring(runtime));
    if (workers.includes('rescoring') && config.keepAssessmentsDays)
      started.push(startRetention(runtime, config.keepAssessmentsDays));
    if (workers.includes('ingestion') && kafka)
      started.push(startKafkaIngestion(runtime, kafka, ingestion, config.kafkaRole));
    started.push({ stop: async () => kafka?.windDown() });
    return { ...runtime, ingestion, edgar: openEdgar(runtime, config), access: config };
  });
}

/** Ingestion, rescoring and alerts in this process. */
export async function startPipeline(config: Config, clock?: Clock): Promise<Pipeline> {
  return startWorkers(await openRuntime(config, clock), config, WORKERS, true);
}

/** Tells short-lived commands that this process will do these services' work for them. */
export function offerWorkers(runtime: Runtime, workers: readonly Worker[]): Promise<Running> {
  return startInTurn(async (started) => {
    for (const worker of workers) started.push(await showPresence(runtime, worker));
    return {};
  });
}

/** Applies the pending migrations, and returns their names. */
export async function migrateBook(config: Config): Promise<string[]> {
  const store = await openStore(config);
  try {
    const applied = await migrate(store.database);
    if (!config.redisUrl) await prepareQueue(store.database);
    return applied;
  } finally {
    await store.stop();
  }
}
