import assert from 'node:assert/strict';
import { dateOf, endOfMonth } from '@notchwatch/events';
import { percent, type Assessment } from '@notchwatch/methodologies';
import { moodysNotch, type MoodysSymbol } from '@notchwatch/ratings';
import { assessmentsInForce } from '../support/assessments.ts';
import { clientOf } from './client.ts';
import { deploy, type Deployment } from './deployment.ts';
import { ms, report, timed, times } from './figures.ts';
import { bestRatingOf, marketOn } from './market.ts';

const TODAY = dateOf(new Date());
const [FIRST, SECOND] = [endOfMonth(TODAY, -2), endOfMonth(TODAY, -1)];
const [FEW, ALL] = [75, 300];

async function onNewBook<Result>(work: (deployment: Deployment) => Promise<Result>): Promise<Result> {
  const deployment = await deploy('embedded');
  try {
    return await work(deployment);
  } finally {
    await deployment.stop();
  }
}

const learn = (deployment: Deployment) =>
  clientOf(deployment).patch('/settings?wait=true', { learnRatings: true });

const inForce = async ({ sql }: Deployment): Promise<Assessment[]> => [
  ...(await assessmentsInForce({ query: sql })).values(),
];

/** By value, over all the funds. */
function ratedShare(funds: readonly Assessment[]): string {
  const total = (of: (fund: Assessment) => number) =>
    funds.reduce((sum, fund) => sum + Number(fund.metrics.aum) * of(fund), 0);
  return percent(1 - total(({ metrics }) => Number(metrics.unratedShare)) / total(() => 1));
}

async function shareRated(deployment: Deployment, funds: number): Promise<void> {
  const client = clientOf(deployment);
  await client.upload(marketOn(FIRST, funds));
  const before = await inForce(deployment);
  const learning = await timed(() => learn(deployment));
  const after = await inForce(deployment);
  const silent = (all: Assessment[]) => all.filter((_, fund) => fund % 3 === 2);
  report(
    `Assets rated, in ${funds} funds`,
    `${ratedShare(before)} before learning and ${ratedShare(after)} after, which took ${ms(learning)}; in the funds that print no ratings, ${ratedShare(silent(before))} and ${ratedShare(silent(after))}`,
  );
  for (const { name, rating, learned } of after.flatMap(({ exposures }) => exposures))
    if (learned) assert(moodysNotch(rating as MoodysSymbol) >= moodysNotch(bestRatingOf(name)), name);
  if (funds < ALL) return;
  await client.upload(marketOn(SECOND, funds));
  const cold = await timed(() => client.get('/exposure'));
  const again = await timed(() => client.get('/exposure'));
  report('Exposure by family', `${ms(cold)}, and then ${ms(again)}`);
  report('All funds against their peers', ms(await timed(() => client.get('/funds?limit=1000'))));
}

/** Each report is its own load, and is scored before the next comes, so that no rescores coalesce. */
async function oneAtATime(deployment: Deployment, funds: number) {
  const client = clientOf(deployment);
  await learn(deployment);
  const first = await timed(() => client.upload(marketOn(FIRST, funds)));
  let rescores = 0;
  const second = await timed(async () => {
    for (const one of marketOn(SECOND, funds)) rescores += (await client.upload([one])).subjects.length;
  });
  return { first, second, rescores };
}

export async function run(): Promise<void> {
  console.log('Ratings learned from the book');
  for (const funds of [12, ALL]) await onNewBook((deployment) => shareRated(deployment, funds));

  const few = await onNewBook((deployment) => oneAtATime(deployment, FEW));
  const all = await onNewBook((deployment) => oneAtATime(deployment, ALL));
  // Four times the funds are four times the work if it is in proportion, and sixteen if to the square.
  const against = (key: keyof typeof all) => times(all[key] / few[key], 8);
  report(
    `A month of ${ALL} funds in one load`,
    `${ms(all.first)} against ${ms(few.first)} for ${FEW}`,
    against('first'),
  );
  report(
    'The next month, a report at a time',
    `${ms(all.second)} against ${ms(few.second)}`,
    against('second'),
  );
  report('Its rescores', `${all.rescores} against ${few.rescores}`, against('rescores'));
}
