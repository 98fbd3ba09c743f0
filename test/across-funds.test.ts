import type { FundPeersJson, FundPeersRowJson, GroupDetailJson, GroupExposureJson } from '@notchwatch/api';
import { addDays } from '@notchwatch/events';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { recordsIn } from './support/csv.ts';
import { event } from './support/events.ts';
import { openBook, type Book } from './support/pipeline.ts';

const [OCTOBER, NOVEMBER] = ['2026-10-31', '2026-11-30'];
const LEI = '7LTWFZYICNSX8D621K86';

const paper = (issuer: string, marketValue: number, more = {}) => ({
  issuer,
  marketValue,
  instrumentType: 'commercial-paper',
  ratings: [{ rating: 'Aa2' }],
  ...more,
});
const bills = (marketValue: number) => ({
  issuer: 'United States Treasury',
  instrumentType: 'government',
  marketValue,
});
const repo = (issuer: string, value: number) =>
  paper(issuer, value, {
    instrumentType: 'repo',
    collateral: [{ type: 'government', issuer: { name: 'United States Treasury' }, value: value * 1.02 }],
  });

/** All of it matures in `days`, which is then its WAM. */
const fund = (subjectId: string, date: string, days: number, holdings: object[], currency = 'USD') =>
  event('holdings.reported', date, {
    subjectId,
    currency,
    country: 'US',
    methodology: 'moodys-mmf',
    holdings: holdings.map((holding) => ({ maturityDate: addDays(date, days), ...holding })),
  });

let book: Book;
beforeAll(async () => {
  book = await openBook();
  await book.send(
    fund('P1', OCTOBER, 10, [paper('Alder Securities', 10), bills(90)]),
    fund('P1', NOVEMBER, 10, [paper('Alder Securities', 30), bills(70)]),
    fund('P2', NOVEMBER, 20, [paper('Alder Bank', 20, { lei: LEI, country: 'JP' }), bills(80)]),
    fund('P3', NOVEMBER, 40, [paper('AB Funding', 10, { lei: LEI }), bills(90)]),
    fund('P4', NOVEMBER, 30, [paper('Birch Corp', 50), bills(50)]),
    fund('G1', NOVEMBER, 1, [repo('Alder Securities', 60), bills(40)]),
    fund('Y1', NOVEMBER, 50, [paper('Alder Bank', 5000)], 'JPY'),
    // After the reports, as a reference file would be loaded.
    ['Alder Bank', 'Alder Securities'].map((name) =>
      event('obligor.registered', '2026-12-05', { name, parent: 'Alder Group' }),
    ),
  );
});
afterAll(() => book.stop());

test('a family is added up across names, funds and parents, and never across currencies', async () => {
  expect(await book.api.list<GroupExposureJson>('/exposure', { search: 'alder' })).toMatchObject([
    {
      name: 'Alder Group',
      currency: 'USD',
      amount: 30 + 20 + 10,
      share: 60 / 500,
      repoAmount: 60,
      funds: 4,
      previousShare: 0.1,
      largestShare: 0.3,
      largestIn: 'P1',
    },
    { name: 'Alder Group', currency: 'JPY', amount: 5000, share: 1, previousShare: null },
  ]);
});

test("the countries make up the funds' assets, with repos under their collateral", async () => {
  const dollars = (await book.api.list<GroupExposureJson>('/exposure', { by: 'country' })).filter(
    ({ currency }) => currency === 'USD',
  );
  expect(dollars.map(({ key, amount }) => [key, amount])).toEqual([
    ['US', 70 + 80 + 90 + 50 + 100],
    ['unknown', 30 + 50],
    ['JP', 20 + 10],
  ]);
});

test("a family's history counts a member that was given its parent later", async () => {
  const { history, members } = await book.api.get<GroupDetailJson>('/exposure/family/Alder%20Securities');
  expect(history.filter(({ currency }) => currency === 'USD')).toMatchObject([
    { date: OCTOBER, amount: 10, funds: 1 },
    { date: NOVEMBER, amount: 60, funds: 4 },
  ]);
  expect(members.map(({ amount }) => amount)).toEqual([30, 30, 5000]);
  expect(await book.api.get('/exposure/country/Japan')).toMatchObject({ key: 'JP' });
  await expect(book.api.get('/exposure/family/Nobody')).rejects.toThrow('Nobody');
});

test('a fund is compared with the others of its type and currency', async () => {
  const { peers, measures } = await book.api.get<FundPeersJson>('/funds/P4');
  expect(peers).toBe(3);
  // Against 10, 20 and 40 days.
  expect(measures[0]).toMatchObject({
    value: 30,
    lowerQuartile: 15,
    median: 20,
    upperQuartile: 30,
    weakerThan: 2 / 3,
  });
  const [wam] = recordsIn(await book.api.text('GET', '/funds/P4', { format: 'plain-csv' }));
  expect(wam).toMatchObject({ Unit: 'days', Fund: '30', Median: '20', Peers: '3' });
  expect(await book.api.list<FundPeersRowJson>('/funds', { type: 'government' })).toMatchObject([
    { subjectId: 'G1', peers: 0, wamDays: 1, wamDaysMedian: null },
  ]);
});
