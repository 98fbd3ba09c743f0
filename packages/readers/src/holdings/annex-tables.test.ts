import { zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { errorsOf, eventsOf, read, readAll, reportOf, workbook } from '../testing.ts';

const HOLDINGS =
  'fund_id,as_of,issuer,market_value\nF1,2026-11-30,Quay Bank,600\nF1,2026-11-30,Dock Bank,400\n';
const INVESTORS =
  'fund_id,as_of,investor,amount,channel,affiliated,threshold\nF1,2026-11-30,Alder Pension,250,Portal One,no,50\n,,Birch Mills,90,,yes,\n';
const LINES = 'provider,short_rating,undrawn\nWharf Bank,P-1,70\n';
const LIQUIDITY =
  'Date,Daily liquid assets (%),Weekly liquid assets (%)\n2026-11-30,31,52\n2026-11-27,30,50\n';

const LISTS = {
  investors: [
    { name: 'Alder Pension', amount: 250, channel: 'Portal One', affiliated: false },
    { name: 'Birch Mills', amount: 90, affiliated: true },
  ],
  investorThreshold: 50,
  liquidityLines: [
    { provider: { name: 'Wharf Bank', ratings: [{ rating: 'P-1', term: 'short' }] }, undrawn: 70 },
  ],
  liquidity: [
    { date: '2026-11-27', daily: 0.3, weekly: 0.5 },
    { date: '2026-11-30', daily: 0.31, weekly: 0.52 },
  ],
};

const grid = (table: string) => table.split('\n').map((line) => line.split(','));
const sheets = (...tables: string[]) =>
  workbook(Object.fromEntries(tables.map((table, index) => [`S${index}`, grid(table)])));
const zipped = (...tables: string[]) =>
  zipSync(Object.fromEntries(tables.map((table, index) => [`${index}.csv`, Buffer.from(table)])));

it.each([
  ['other sheets', sheets(INVESTORS, HOLDINGS, LINES, LIQUIDITY)],
  ['other files of a zip', zipped(LIQUIDITY, HOLDINGS, INVESTORS, LINES)],
  ['tables under the holdings', [HOLDINGS, INVESTORS, LINES, LIQUIDITY].join('\n')],
  [
    'tables under the holdings on a sheet',
    sheets([HOLDINGS, `Investors\n${INVESTORS}`, LINES, LIQUIDITY].join('\n')),
  ],
])('joins investors, lines and liquidity from %s', async (_, file) => {
  const readings = await readAll(file);
  expect(readings.flatMap(({ problems }) => problems)).toEqual([]);
  expect(readings.flatMap(({ events }) => events).map(({ data }) => data)).toEqual([
    { ...reportOf(await read(HOLDINGS)), ...LISTS },
  ]);
});

it('joins each fund its own investors', async () => {
  const two = `${HOLDINGS}F2,2026-11-30,Quay Bank,5\n`;
  const reading = await read(`${two}\nfund_id,investor,amount\nF2,Alder Pension,3\nF1,Birch Mills,90\n`);
  expect(eventsOf(reading, 'holdings.reported').map(({ data }) => data.investors?.[0]?.amount)).toEqual([
    90, 3,
  ]);
});

it.each([
  INVESTORS,
  LINES,
  LIQUIDITY,
  'fund_id,as_of,name,value,channel\nF1,2026-11-30,Alder Pension,250,Portal One\n',
  'fund_id,as_of,name,market_value,affiliated\nF1,2026-11-30,Alder Pension,250,no\n',
  'Fund,Date,Shareholder,Description,Type,Country,Market value\nF1,2026-11-30,Alder,Pension,Plan,US,250\n',
])('refuses an annex that comes alone, and says where to put it (%#)', async (table) => {
  const reading = await read(table);
  expect(reading.events).toEqual([]);
  expect(reading.problems).toMatchObject([
    { code: 'no-report', message: expect.stringMatching(/another sheet/) },
  ]);
});

it.each([
  [sheets(HOLDINGS, INVESTORS.replace('11-30', '10-31')), /on 2026-10-31.*It has "F1" on 2026-11-30/],
  [sheets(`${HOLDINGS}F2,2026-11-30,Quay Bank,5`, LINES), /could belong to "F1".*"F2"/],
  [zipped(HOLDINGS, INVESTORS, INVESTORS), /gives investors, which "F1" on 2026-11-30 has already/],
  ['fund_id,as_of,investor,share\nF1,2026-11-30,Alder Pension,25%\n', /an investors table.*amount/],
])('says why an annex cannot be joined (%#)', async (file, message) => {
  expect((await readAll(file)).flatMap(errorsOf)).toMatchObject([
    { message: expect.stringMatching(message) },
  ]);
});

it.each([
  [sheets(HOLDINGS, INVESTORS), { sheet: 'S0' }],
  [sheets(HOLDINGS, 'fund_id,investor,share\nF1,Alder Pension,25%'), {}],
  [`${INVESTORS}\n${HOLDINGS}`, {}],
])('warns of an annex that it passes over (%#)', async (file, options) => {
  const reading = await read(file, options);
  expect(reportOf(reading).holdings).toHaveLength(2);
  expect(reading.problems).toMatchObject([
    { severity: 'warning', message: expect.stringContaining('not read') },
  ]);
});
