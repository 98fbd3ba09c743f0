import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { addDays, dateOf, endOfMonth } from '@notchwatch/events';
import { deals, fundId, holdingsCsv, narrowlyHeld, registrations, USUAL } from './book.ts';
import { clientOf } from './client.ts';
import { deploy } from './deployment.ts';
import { median, ms, repeated, report, timed, times } from './figures.ts';

const TODAY = dateOf(new Date());
const [REPORTED_ON, NEWS_ON] = [endOfMonth(TODAY, -2), addDays(TODAY, -2)];
const SAMPLES = 15;
const QUEUED = 300;
/** Each sample has ten funds of its own, and as many again warm the server up. */
const FUNDS = { ...USUAL, funds: 30 * SAMPLES };

const NEWS = {
  'A gate': (group: number) => ({
    kind: 'redemption-gate',
    subjectId: fundId(10 * group + 1),
    type: 'redemptions.restricted',
    data: { subjectId: fundId(10 * group + 1), kind: 'gate' },
  }),
  'A rating change': (group: number) => ({
    kind: 'scorecard-drift',
    subjectId: fundId(10 * group),
    type: 'rating.changed',
    data: { issuer: narrowlyHeld(group), agency: 'JCR', rating: 'BB' },
  }),
};

/** The time from news to its alert on the feed, on a quiet server and behind a queue of simulations. */
export async function run(): Promise<void> {
  const deployment = await deploy('embedded');
  try {
    const client = clientOf(deployment);
    await client.upload(registrations(FUNDS));
    await client.upload(holdingsCsv(FUNDS, REPORTED_ON));
    const feed = await client.feed();

    async function latency({ kind, subjectId, ...event }: ReturnType<(typeof NEWS)[keyof typeof NEWS]>) {
      await sleep(25);
      const heard = new Promise<void>((resolve, reject) => {
        const patience = setTimeout(() => reject(new Error(`No ${kind} came for ${subjectId}.`)), 300_000);
        feed.removeAllListeners().on('entry', (entry) => {
          if (entry.type !== 'alert.opened' || entry.subjectId !== subjectId || entry.data.kind !== kind)
            return;
          clearTimeout(patience);
          resolve();
        });
      });
      return timed(() => Promise.all([client.upload([{ ...event, effectiveDate: NEWS_ON }], false), heard]));
    }
    const sample = (round: number) =>
      repeated(SAMPLES, async (nth) => {
        const taken: number[] = [];
        for (const news of Object.values(NEWS)) taken.push(await latency(news(round * SAMPLES + nth)));
        return taken;
      });
    const waiting = async () =>
      (await deployment.sql('SELECT FROM subjects WHERE stale_since IS NOT NULL')).length;

    await sample(0);
    const quiet = await sample(1);
    // Twice as many are sent, so that the queue outlasts the samples.
    await client.upload(deals({ ...USUAL, funds: 20 * QUEUED }, REPORTED_ON), false);
    const busy = await sample(2);
    const left = await waiting();
    assert(left >= QUEUED, `Only ${left} simulations were left waiting.`);
    feed.close();

    Object.keys(NEWS).forEach((name, at) => {
      const [calm, behind] = [quiet, busy].map((samples) => samples.map((taken) => taken[at]));
      report(
        `${name} to its alert, behind at least ${left} simulations`,
        `median ${ms(median(behind))} and slowest ${ms(Math.max(...behind))}, against a quiet ${ms(median(calm))}`,
        times(median(behind) / median(calm), 2),
      );
    });
  } finally {
    await deployment.stop();
  }
}
