import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import type { WhatIfBody, WhatIfJson } from '@notchwatch/api';
import { endOfMonth } from '@notchwatch/events';
import { letterSymbol, moodysSymbol } from '@notchwatch/ratings';
import { systemClock, todayOn } from '@notchwatch/runtime';
import { demoBook } from '../../services/demo/src/book.ts';
import { holdingsCsv, registrations, USUAL, WIDELY_HELD } from './book.ts';
import { clientOf } from './client.ts';
import { deploy, type Deployment } from './deployment.ts';
import { median, ms, quantile, repeated, report, timed, times } from './figures.ts';

/** The bank starts at AA, and goes down by a step in each round. The first round only starts the threads. */
const [FIRST_NOTCH, STEP, ROUNDS] = [3, 2, 6];
const PROBE_EVERY_MS = 50;

/** Times a what-if, and asks for a page of the book all the while. */
async function whatIf(deployment: Deployment, body: WhatIfBody) {
  const latencies: number[] = [];
  const done = new AbortController();
  async function probe(): Promise<void> {
    while (!done.signal.aborted) {
      latencies.push(await timed(() => clientOf(deployment).get('/subjects?limit=10')));
      await sleep(PROBE_EVERY_MS);
    }
  }
  async function ask() {
    const start = performance.now();
    const answer = await fetch(`${deployment.url}/api/v1/what-if`, {
      method: 'POST',
      headers: { authorization: `Bearer ${deployment.token}`, 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
    assert.equal(answer.status, 200);
    const { subjects } = (await answer.json()) as WhatIfJson;
    return { subjects, time: performance.now() - start };
  }
  const [answer] = await Promise.all([ask().finally(() => done.abort()), probe()]);
  return { ...answer, latencies };
}

async function measure(deployment: Deployment): Promise<void> {
  const [client, today] = [clientOf(deployment), todayOn(systemClock)];
  await client.upload(registrations(USUAL));
  for (const month of [0, 1]) await client.upload(holdingsCsv(USUAL, endOfMonth(today, month - 2), month));

  const [first, ...rounds] = await repeated(ROUNDS, async (round) => {
    const notch = FIRST_NOTCH + STEP * (round + 1);
    const events = [
      { agency: 'JCR', rating: letterSymbol(notch) },
      { agency: "Moody's", rating: moodysSymbol(notch) },
    ].map((rating) => ({
      type: 'rating.changed',
      effectiveDate: today,
      revision: round,
      data: { issuer: WIDELY_HELD, ...rating },
    }));

    const byNotches = await whatIf(deployment, {
      steps: [{ kind: 'downgrade', name: WIDELY_HELD, notches: STEP }],
    });
    const byEvents = await whatIf(deployment, { events });
    const real = await timed(() => client.upload(events));

    const stored = await deployment.sql('SELECT id, outcome FROM subjects');
    for (const { subjects } of [byNotches, byEvents]) {
      assert.deepEqual(
        new Map(subjects.map(({ subjectId, outcomes }) => [subjectId, outcomes[0].after])),
        new Map(stored.map(({ id, outcome }) => [id, outcome])),
      );
    }
    return { byNotches, byEvents, real };
  });

  console.log(
    `What if: an obligor held by ${USUAL.funds} funds of ${USUAL.holdings} holdings, median of ${rounds.length} downgrades`,
  );
  const real = median(rounds.map((round) => round.real));
  report('Really ingested, to the last alert', ms(real));
  for (const [way, label] of [
    ['byNotches', 'What-if by notches'],
    ['byEvents', 'What-if by events'],
  ] as const) {
    const time = median(rounds.map((round) => round[way].time));
    report(label, ms(time), times(time / real, 1));
  }
  report('The first what-if, which starts its threads', ms(first.byNotches.time));
  const latencies = rounds.flatMap(({ byNotches, byEvents }) => [
    ...byNotches.latencies,
    ...byEvents.latencies,
  ]);
  report(
    `${latencies.length} other requests meanwhile`,
    `median ${ms(median(latencies))}, slowest ${ms(quantile(latencies, 1))}`,
  );
  const changed = rounds.map(({ byEvents }) => byEvents.subjects.filter((subject) => subject.changed).length);
  report('Outcomes changed in each round, all equal to the real ones', changed.join(', '));
}

/** Against `verify`, which runs each of the same book's stored assessments once. */
async function measureWeakest(deployment: Deployment): Promise<void> {
  const client = clientOf(deployment);
  // An upload may not record a decision under someone else's name.
  const events = JSON.stringify(demoBook(todayOn(systemClock)), (key, value: unknown) =>
    key === 'by' ? undefined : value,
  );
  await client.upload(events);
  const [first, ...rounds] = await repeated(ROUNDS, async (round) => ({
    // Simulations are remembered, so each round asks for another downgrade.
    book: await timed(() => client.get(`/weakest?notches=${FIRST_NOTCH + round}`)),
    verify: await timed(() => client.get('/verification')),
  }));
  const verify = median(rounds.map((round) => round.verify));
  const book = median(rounds.map((round) => round.book));
  const pool = await timed(() => client.get('/subjects/CLO-SEIRAN/weakest'));

  console.log(`Weakest: the demo book, median of ${rounds.length} downgrades`);
  report('Verifying the book', ms(verify));
  report('Weakest, for the whole book', ms(book), times(book / verify, 2));
  report('The first, which starts its threads', ms(first.book));
  report('Weakest, for its slowest subject, a simulated pool', ms(pool), times(pool / verify, 2));
}

export async function run(): Promise<void> {
  for (const part of [measureWeakest, measure]) {
    const deployment = await deploy('embedded');
    await part(deployment).finally(() => deployment.stop());
  }
}
