import { randomUUID } from 'node:crypto';
import { digest } from '@notchwatch/events';
import { createPostgresBackend, Queue, Worker, type JobsOptions } from 'bullmq';
import { Redis } from 'ioredis';
import type { Running, Runtime } from './runtime.ts';

export interface RescoreJob {
  readonly subjectIds: readonly string[];
  readonly urgent: boolean;
}
export type RescoreHandler = (job: RescoreJob, isLastAttempt: boolean) => Promise<void>;

export interface RescoreQueue extends Running {
  /** A job that is already waiting is not queued twice; one that is being worked is queued once more. */
  add(jobs: readonly RescoreJob[]): Promise<void>;
}

const NAME = 'rescore';
const ATTEMPTS = 3;
const CONCURRENCY = 4;
/** BullMQ runs jobs with no priority before all that have one. */
const BULK_PRIORITY = 1;

function openBackend({ database, redisUrl, log }: Runtime, handle: RescoreHandler) {
  const run = (job: { data: RescoreJob; attemptsMade: number }) =>
    handle(job.data, job.attemptsMade + 1 >= ATTEMPTS);
  const report = (error: Error) => log.warn({ err: error }, 'The job queue is in trouble');

  if (redisUrl) {
    const connection = new Redis(redisUrl, { maxRetriesPerRequest: null }).on('error', report);
    return {
      queue: new Queue<RescoreJob>(NAME, { connection }).on('error', report),
      worker: new Worker(NAME, run, { connection, concurrency: CONCURRENCY }).on('error', report),
      disconnect: () => connection.disconnect(),
    };
  }
  const connection = { connectionString: database.url, migrate: true, max: CONCURRENCY + 1 };
  return {
    queue: new Queue(NAME, { connection }, createPostgresBackend).on('error', report),
    worker: new Worker(NAME, run, { connection, concurrency: CONCURRENCY }, createPostgresBackend).on(
      'error',
      report,
    ),
    disconnect: () => {},
  };
}

/** Opens the queue and starts working it. It only carries: a lost job is queued again from the stale marks. */
export async function openRescoreQueue(runtime: Runtime, handle: RescoreHandler): Promise<RescoreQueue> {
  const { queue, worker, disconnect } = openBackend(runtime, handle);
  // A job left active by a killed process would hold up its twins until its lock lapsed, so each start has its own.
  const start = randomUUID().slice(0, 8);
  const optionsFor = ({ subjectIds, urgent }: RescoreJob): JobsOptions => ({
    deduplication: {
      id: `${start}-${urgent ? 'urgent' : 'bulk'}-${digest(JSON.stringify(subjectIds))}`,
      keepLastIfActive: true,
    },
    priority: urgent ? undefined : BULK_PRIORITY,
    attempts: ATTEMPTS,
    backoff: { type: 'exponential', delay: 500 },
    removeOnComplete: true,
    removeOnFail: true,
  });
  await queue.waitUntilReady();

  return {
    async add(jobs) {
      if (jobs.length > 0)
        await queue.addBulk(jobs.map((data) => ({ name: NAME, data, opts: optionsFor(data) })));
    },
    async stop() {
      await worker.close();
      await queue.close();
      disconnect();
    },
  };
}
