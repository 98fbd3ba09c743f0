import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { addDays, dateOf, endOfMonth } from '@notchwatch/events';
import {
  deals,
  fundId,
  holdingsCsv,
  LARGE,
  narrowlyHeld,
  obligorName,
  registrations,
  rowsOf,
  USUAL,
  WIDELY_HELD,
  type BookSize,
} from './book.ts';
import { clientOf, type Client } from './client.ts';
import { timeCopy } from './copy.ts';
import { deploy, type Deployment, type Profile } from './deployment.ts';
import { median, ms, quantile, repeated, report, timed, times } from './figures.ts';

const TODAY = dateOf(new Date());
/** After every report, so that it outranks the ratings that they print. */
const CHANGED_ON = addDays(TODAY, -2);
const monthEnd = (month: number) => endOfMonth(TODAY, month - 14);
const FUNDS_PER_FILE = 500;
const LATENCY_SAMPLES = 200;
const TABLE_1: Record<string, number> = { AAA: 0.043, 'AA+': 0.143, AA: 0.328, 'AA-': 0.524, 'A+': 0.631 };

let revision = 0;
const ratingChange = (issuer: string, down: boolean) =>
  Object.entries(down ? { JCR: 'BB', "Moody's": 'Ba2' } : { JCR: 'AA', "Moody's": 'Aa2' }).map(
    ([agency, rating]) => ({
      type: 'rating.changed',
      effectiveDate: CHANGED_ON,
      revision: ++revision,
      data: { issuer, agency, rating },
    }),
  );

const filesOf = (size: BookSize, month: number) =>
  Array.from({ length: size.funds / FUNDS_PER_FILE }, (_, file) =>
    holdingsCsv(size, monthEnd(month), month, file * FUNDS_PER_FILE, (file + 1) * FUNDS_PER_FILE),
  );

/** Milliseconds from the first byte to the last alert, checking the last bond fund's score against plain arithmetic. */
async function loadMonth(
  client: Client,
  size: BookSize,
  month: number,
  files = filesOf(size, month),
): Promise<number> {
  const elapsed = await timed(async () => {
    for (const file of files) await client.upload(file);
  });
  const rows = rowsOf(size, size.funds - 2, monthEnd(month), month);
  const total = rows.reduce((sum, row) => sum + row.marketValue, 0);
  const score = rows.reduce((sum, row) => sum + (row.marketValue * TABLE_1[row.rating]) / total, 0);
  const { assessment } = await client.get<{ assessment: { asOf: string; metrics: { score: number } } }>(
    `/subjects/${fundId(size.funds - 2)}`,
  );
  assert.equal(assessment.asOf, monthEnd(month));
  assert(
    Math.abs(assessment.metrics.score - score) < 1e-9,
    `The score is ${assessment.metrics.score}, not ${score}.`,
  );
  return elapsed;
}

/** Milliseconds from sending a rating change to the last of its ten drift alerts on the feed: each obligor down, then back. */
async function latencies(client: Client, goOn: (taken: number) => boolean): Promise<number[]> {
  const feed = await client.feed();
  const samples: number[] = [];
  for (let pair = 0; goOn(samples.length); pair++) {
    // The last group is left alone, for `loadMonth` to check.
    const group = pair % 49;
    for (const [down, type] of [
      [true, 'alert.opened'],
      [false, 'alert.cleared'],
    ] as const) {
      const unheard = new Set(Array.from({ length: 10 }, (_, at) => fundId(10 * group + at)));
      const heard = new Promise<void>((resolve, reject) => {
        const patience = setTimeout(
          () => reject(new Error(`No ${type} came for ${[...unheard].join(', ')}.`)),
          120_000,
        );
        feed.removeAllListeners().on('entry', (entry) => {
          if (entry.type === type && entry.data.kind === 'scorecard-drift') unheard.delete(entry.subjectId);
          if (unheard.size > 0) return;
          clearTimeout(patience);
          resolve();
        });
      });
      samples.push(
        await timed(() =>
          Promise.all([client.upload(ratingChange(narrowlyHeld(group), down), false), heard]),
        ),
      );
      await sleep(25);
    }
  }
  feed.close();
  return samples;
}

async function quietLatency(client: Client): Promise<number[]> {
  await latencies(client, (taken) => taken < 20);
  return latencies(client, (taken) => taken < LATENCY_SAMPLES);
}
const kibibytes = (bytes: number) => ({ value: bytes / 1024, most: 2, unit: ' KiB' });
const spread = (samples: number[]) =>
  `median ${ms(median(samples))}, p99 ${ms(quantile(samples, 0.99))} of ${samples.length}`;

/** The book with two months loaded, so that the next has a past to be compared with. */
async function openBook(profile: Profile, size: BookSize) {
  const deployment = await deploy(profile);
  const client = clientOf(deployment);
  await client.upload([...registrations(size), ...deals(size, monthEnd(0))]);
  for (const month of [0, 1]) await loadMonth(client, size, month);
  return { deployment, client };
}

async function wideDowngrade(client: Client): Promise<number> {
  const drifting = async () => (await client.get('/alerts?kind=scorecard-drift&limit=1')).total;
  assert.equal(await drifting(), 0);
  const elapsed = await timed(() => client.upload(ratingChange(WIDELY_HELD, true)));
  assert.equal(await drifting(), 500);
  await client.upload(ratingChange(WIDELY_HELD, false));
  return elapsed;
}

async function dailyFeed(client: Client, deployment: Deployment, day: number) {
  const issuerOf = (row: number) =>
    row % 100 === 0 ? obligorName(row / 100 + 1000 * day) : `Unheld ${row} Corp`;
  const rows = Array.from(
    { length: 100_000 },
    (_, row) => `${addDays(CHANGED_ON, -day)},JCR,${issuerOf(row)},AA-,\n`,
  );
  const csv = Buffer.from(`date,agency,issuer,rating,watch\n${rows.join('')}`);
  const copy = await timeCopy(deployment.databaseUrl, 'ratings', csv);
  const storing = await timed(async () =>
    assert.equal((await client.upload(csv, false)).stored, rows.length),
  );
  return { copy, storing, rescoring: await timed(() => deployment.settled()) };
}

async function usualBook(profile: Profile) {
  const { deployment, client } = await openBook(profile, USUAL);
  try {
    const runs = await repeated(3, async (run) => {
      const files = filesOf(USUAL, 2 + run);
      return {
        copy: await timeCopy(deployment.databaseUrl, 'holdings', files[0]),
        load: await loadMonth(client, USUAL, 2 + run, files),
      };
    });
    const [copy, load] = [median(runs.map((run) => run.copy)), median(runs.map((run) => run.load))];
    report(
      'Month-end, 200,000 holdings',
      `${ms(load)} against a COPY of ${ms(copy)}`,
      times(load / copy, 2.5),
    );
    const months = await deployment.disk();
    report(
      'Disk for a holding-month',
      `${(months.facts / (5 * USUAL.funds * USUAL.holdings)).toFixed(0)} bytes`,
    );
    report('Disk for an assessment of a month-end', '', kibibytes(months.assessments / months.count));

    const quiet = await quietLatency(client);
    const quietP99 = quantile(quiet, 0.99);
    report('Rating change to alert on the feed', spread(quiet), times(quietP99 / copy, 0.07));
    const changed = await deployment.disk();
    report(
      'Disk for an assessment after a rating change',
      '',
      kibibytes((changed.assessments - months.assessments) / (changed.count - months.count)),
    );
    const later = [5, 6, 7].map((month) => [month, filesOf(USUAL, month)] as const);
    let loading = true;
    const [busy] = await Promise.all([
      latencies(client, () => loading),
      repeated(later.length, (run) => loadMonth(client, USUAL, ...later[run])).finally(
        () => (loading = false),
      ),
    ]);
    report('The same during a month-end', spread(busy), times(quantile(busy, 0.99) / quietP99, 2));

    const wide = median(await repeated(3, () => wideDowngrade(client)));
    report('Downgrade held by 500 funds', ms(wide), times(wide / copy, 0.75));
    const feeds = await repeated(3, (day) => dailyFeed(client, deployment, day));
    const [feedCopy, storing, rescoring] = (['copy', 'storing', 'rescoring'] as const).map((part) =>
      median(feeds.map((feed) => feed[part])),
    );
    report(
      'Feed of 100,000 rating changes',
      `stored in ${ms(storing)} against a COPY of ${ms(feedCopy)}, then ${ms(rescoring)} of rescoring`,
      times(storing / feedCopy, 5),
    );
    return { load, quietP99 };
  } finally {
    await deployment.stop();
  }
}

async function largeBook(profile: Profile, usual: Awaited<ReturnType<typeof usualBook>>) {
  const { deployment, client } = await openBook(profile, LARGE);
  try {
    const load = await loadMonth(client, LARGE, 2);
    report(
      'Month-end, 2,000,000 holdings, per holding against the usual book',
      ms(load),
      times(load / 10 / usual.load, 1.1),
    );
    report('Peak memory of the services', '', {
      value: deployment.peakMebibytes(),
      most: 1024,
      unit: ' MiB',
    });
    const quiet = await quietLatency(client);
    report(
      'Rating change to alert, against the usual book',
      spread(quiet),
      times(quantile(quiet, 0.99) / usual.quietP99, 1.5),
    );
  } finally {
    await deployment.stop();
  }
}

export async function run(profile: Profile, withLargeBook: boolean): Promise<void> {
  console.log(`The ${profile} profile`);
  const usual = await usualBook(profile);
  if (withLargeBook) await largeBook(profile, usual);
}
