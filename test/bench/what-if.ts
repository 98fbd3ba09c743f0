import assert from 'node:assert/strict';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { WhatIfJson } from '@notchwatch/api';
import { serveApi, startPipeline, type Pipeline } from '@notchwatch/cli';
import { endOfMonth } from '@notchwatch/events';
import { letterSymbol, moodysSymbol } from '@notchwatch/ratings';
import { newToken, registerToken, todayOn } from '@notchwatch/store';
import { holdingsCsv, registrations, USUAL, WIDELY_HELD } from './book.ts';

/** The bank starts at AA, and goes down this many notches in each round. The first round only warms the threads. */
const [FIRST_NOTCH, STEP, ROUNDS] = [3, 2, 6];
const PROBE_EVERY_MS = 20;

const quantile = (values: readonly number[], share: number) =>
  values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)];
const ms = (value: number) => `${value.toFixed(0)} ms`;

async function timed<Result>(work: () => Promise<Result>): Promise<[number, Result]> {
  const start = performance.now();
  const result = await work();
  return [performance.now() - start, result];
}

async function measure(pipeline: Pipeline, url: string): Promise<void> {
  const { database, ingestion, clock } = pipeline;
  const [today, token] = [todayOn(clock), newToken()];
  await registerToken(database, token, 'benchmark', 'viewer');
  async function call(path: string, body?: object) {
    const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
    const answer = await fetch(
      `${url}/api/v1${path}`,
      body ? { method: 'POST', headers, body: JSON.stringify(body) } : { headers },
    );
    assert.equal(answer.status, 200);
    return answer.json();
  }

  /** Times a what-if, and asks for a page of the book all the while. */
  async function whatIf(body: object, latencies: number[]) {
    const done = new AbortController();
    const probing = (async () => {
      while (!done.signal.aborted) {
        latencies.push((await timed(() => call('/subjects?limit=10')))[0]);
        await sleep(PROBE_EVERY_MS);
      }
    })();
    const result = await timed(() => call('/what-if', body) as Promise<WhatIfJson>).finally(() =>
      done.abort(),
    );
    await probing;
    return result;
  }

  await ingestion.events(registrations(USUAL), 'benchmark');
  for (const month of [0, 1]) {
    const bytes = holdingsCsv(USUAL, endOfMonth(today, month - 2), month);
    assert.ok(
      (await ingestion.files([{ name: 'holdings.csv', read: async () => bytes }], {}, { wait: true }))
        .accepted,
    );
  }

  const rounds: { named: number; events: number; real: number; latencies: number[]; changed: number }[] = [];
  for (let round = 1; round <= ROUNDS; round++) {
    const notch = FIRST_NOTCH + STEP * round;
    const events = [
      { agency: 'JCR', rating: letterSymbol(notch) },
      { agency: "Moody's", rating: moodysSymbol(notch) },
    ].map((rating) => ({
      type: 'rating.changed',
      effectiveDate: today,
      revision: round,
      data: { issuer: WIDELY_HELD, ...rating },
    }));

    const latencies: number[] = [];
    const [named, byNotches] = await whatIf(
      { steps: [{ kind: 'downgrade', name: WIDELY_HELD, notches: STEP }] },
      latencies,
    );
    const [given, byEvents] = await whatIf({ events }, latencies);
    const [real] = await timed(() => ingestion.events(events, 'benchmark', { wait: true }));

    const stored = await database.query<{ id: string; outcome: string }>('SELECT id, outcome FROM subjects');
    for (const { subjects } of [byNotches, byEvents]) {
      assert.deepEqual(
        new Map(subjects.map(({ subjectId, outcomes }) => [subjectId, outcomes[0].after])),
        new Map(stored.map(({ id, outcome }) => [id, outcome])),
      );
    }
    if (round > 1)
      rounds.push({
        named,
        events: given,
        real,
        latencies,
        changed: byEvents.subjects.filter(({ changed }) => changed).length,
      });
  }

  const medianOf = (name: 'named' | 'events' | 'real') =>
    quantile(
      rounds.map((round) => round[name]),
      0.5,
    );
  const against = (name: 'named' | 'events') =>
    `${ms(medianOf(name))}, ${(medianOf(name) / medianOf('real')).toFixed(2)}× the real one`;
  const latencies = rounds.flatMap((round) => round.latencies);
  console.log(
    `A downgrade of an obligor held by ${USUAL.funds} funds of ${USUAL.holdings} holdings, median of ${rounds.length} rounds`,
  );
  console.log(`  really ingested, to the last alert: ${ms(medianOf('real'))}`);
  console.log(`  what-if by notches: ${against('named')}`);
  console.log(`  what-if by events: ${against('events')}`);
  console.log(
    `  ${latencies.length} other requests meanwhile: median ${ms(quantile(latencies, 0.5))}, slowest ${ms(quantile(latencies, 1))}`,
  );
  console.log(
    `  every outcome agreed with the real one; changed in each round: ${rounds.map(({ changed }) => changed).join(', ')}`,
  );
}

export async function run(): Promise<void> {
  const dataDir = await mkdtemp(join(tmpdir(), 'notchwatch-bench-'));
  const pipeline = await startPipeline({ dataDir, logLevel: 'error' });
  try {
    const server = await serveApi(pipeline, '127.0.0.1', [0]);
    await measure(pipeline, server.url).finally(() => server.stop());
  } finally {
    await pipeline.stop();
    await rm(dataDir, { recursive: true, force: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await run();
