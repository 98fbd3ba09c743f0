import { expect, it } from 'vitest';
import { read, reportOf } from '../testing.ts';

/** Each row is the next call date and the value of 1,000,000 of par, on 2026-11-30. */
const download = (ticker: string, rows: readonly string[]) =>
  read(
    [
      'Fund Ticker,Holding Ticker,Name,MaturityDate,Shares/Par Value,PositionDate,Next_Call_Date,MarketValue',
      ...rows.map((row, index) => `${ticker},,Pier Authority ${index},07/01/2045,1000000,11/30/2026,${row}`),
    ].join('\n'),
  );

const NOTES = ['12/07/2026,1000000', '12/01/2026,1000000', '01/04/2027,1000000'];

it.each(['PVI', 'ZZZ'])(
  'reads the demand dates of a fund of demand notes named %s, and says so',
  async (ticker) => {
    const reading = await download(ticker, [...NOTES, '12/07/2026,1012000']);
    expect(reportOf(reading).holdings.map(({ demandDate }) => demandDate)).toEqual([
      '2026-12-07',
      '2026-12-01',
      '2027-01-04',
      undefined,
    ]);
    expect(reading.problems).toMatchObject([
      { severity: 'warning', column: 'Next_Call_Date', message: expect.stringContaining('3 of the 4') },
    ]);
  },
);

it.each([
  ['near par', ['12/07/2026,999970', '12/07/2026,1000020']],
  ['called in 36 days', ['01/05/2027,1000000']],
  ['past their call date', ['11/29/2026,1000000']],
  ['at par only here and there', ['12/07/2026,1000000', '12/07/2026,1030000', 'N/A,1000000']],
])('leaves alone the call dates of bonds that are %s', async (_, rows) => {
  const reading = await download('PVI', rows);
  expect(reportOf(reading).holdings.filter(({ demandDate }) => demandDate)).toEqual([]);
  expect(reading.problems).toEqual([]);
});
