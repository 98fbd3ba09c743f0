import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { AlertJson, ReviewJson, SubjectJson } from '@notchwatch/api';
import { connectionOver } from '@notchwatch/cli';
import { describeProblem } from '@notchwatch/events';
import { localTransport, startPipeline } from '@notchwatch/host';
import type { HistoryPoint } from '@notchwatch/analysis';
import type { Assessment } from '@notchwatch/methodologies';
import type { Config } from '@notchwatch/runtime';
import pg from 'pg';
import { inject, onTestFinished } from 'vitest';

/** The URL of a new, empty database on the run's own server. */
export async function newDatabase() {
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  const client = new pg.Client({ connectionString: inject('postgresUrl') });
  await client.connect();
  await client.query(`CREATE DATABASE ${name}`);
  await client.end();
  return inject('postgresUrl').replace(/\/postgres$/, `/${name}`);
}

/** Noon on a date, in the process's time zone. */
export const noonOn = (date: string) => new Date(`${date}T12:00:00`);

/** The real services in this process, on a new database, with a calendar that the test turns. Stop it when done. */
export async function openBook(today = '2026-12-10', settings: Partial<Config> = {}) {
  let now = noonOn(today);
  const config = {
    dataDir: join(inject('scratch'), randomUUID()),
    logLevel: 'error',
    ...settings,
    databaseUrl: settings.databaseUrl ?? (await newDatabase()),
  };
  const start = async () => {
    const pipeline = await startPipeline(config, () => now);
    return { pipeline, api: connectionOver({ ...localTransport(pipeline), stop: async () => {} }) };
  };
  let running = await start();

  return {
    config,
    get pipeline() {
      return running.pipeline;
    },
    /** The API, called in this process as an admin. */
    get api() {
      return running.api;
    },
    /** Stores events, and waits for their rescoring and alerts. A refusal is thrown. */
    async send(...events: unknown[]) {
      const receipt = await running.pipeline.ingestion.events(events.flat(), 'test', { wait: true });
      if (!receipt.accepted)
        throw new Error(receipt.files.flatMap(({ problems }) => problems.map(describeProblem)).join('\n'));
      return receipt;
    },
    /** Moves the calendar on while the services run. */
    turnTo(date: string) {
      now = noonOn(date);
    },
    /** Stops the services, and starts them again on another day. */
    async restartOn(date: string) {
      await running.pipeline.stop();
      now = noonOn(date);
      running = await start();
      await running.pipeline.ingestion.catchUp();
    },
    alerts: async (query = {}) => (await running.api.list<AlertJson>('/alerts', query)).reverse(),
    reviews: (query = {}) => running.api.list<ReviewJson>('/reviews', query),
    subjects: () => running.api.list<SubjectJson>('/subjects'),
    subject: (id: string) =>
      running.api.get<SubjectJson & { history: HistoryPoint[]; assessment: Assessment }>(
        `/subjects/${encodeURIComponent(id)}`,
      ),
    stop: () => running.pipeline.stop(),
  };
}
export type Book = Awaited<ReturnType<typeof openBook>>;

/** A book that is stopped when the calling test ends. */
export async function bookForTest(today?: string, settings?: Partial<Config>) {
  const book = await openBook(today, settings);
  onTestFinished(() => book.stop());
  return book;
}
