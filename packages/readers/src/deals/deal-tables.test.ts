import { describe, expect, it } from 'vitest';
import { errorsOf, eventsOf, read } from '../testing.ts';

const HEADER = 'deal_id,as_of,obligor,balance,pd,industry,region,term_months';
const loansIn = async (content: string, options = {}) =>
  eventsOf(await read(content, options), 'loans.reported')[0]?.data.loans;

describe('a loan tape', () => {
  it('gives one event for each deal and date', async () => {
    const reading = await read(`${HEADER}
D1,2026-11-30,Aoba Tools,100,0.02,Machinery,Kanto,36
D1,2026-11-30,Aoba Tools,50,2%,Machinery,Kanto,12
D2,2026-11-30,Kaede Foods,70,0.01,,,24
`);
    expect(reading).toMatchObject({ format: 'loan-tape', problems: [] });
    const tapes = eventsOf(reading, 'loans.reported');
    expect(tapes.map(({ data }) => [data.subjectId, data.loans.length])).toEqual([
      ['D1', 2],
      ['D2', 1],
    ]);
    expect(tapes[0]?.data.loans[1]).toEqual({
      obligor: 'Aoba Tools',
      balance: 50,
      pd: 0.02,
      industry: 'Machinery',
      region: 'Kanto',
      termMonths: 12,
    });
  });

  it("reads a bank's own headings, units and total", async () => {
    const content =
      '債務者名,残高(百万円),デフォルト率(%),業種,残存期間(年)\n青葉工業,120,1.5,製造,3\n楓食品,80,0.8,食品,2.5\n合計,200,,,\n';
    expect(await loansIn(content, { subject: 'D1', asOf: '2026-11-30' })).toMatchObject([
      { obligor: '青葉工業', balance: 120e6, pd: 0.015, termMonths: 36 },
      { balance: 80e6, termMonths: 30 },
    ]);
  });

  it('keeps charge-offs beside the pool, and takes a late status for arrears', async () => {
    const rows = [
      'Charged off,',
      'Delinquent,',
      'Late (61-90 days),',
      'Delinquent,12',
      'Current,',
      'Repaid,',
    ];
    const text = `deal_id,as_of,obligor,balance,pd,status,dpd\n${rows.map((row, index) => `D1,2026-11-30,Firm ${index},100,0.02,${row}\n`).join('')}`;
    const [tape] = eventsOf(await read(text), 'loans.reported');
    expect(tape?.data.writtenOff).toEqual([{ obligor: 'Firm 0', balance: 100 }]);
    expect(tape?.data.loans.map(({ daysPastDue }) => daysPastDue)).toEqual([30, 61, 12, undefined]);
  });

  it('takes a rating for a PD, a maturity for a term, and leaves out loans that are gone', async () => {
    const loans = await loansIn(`deal_id,as_of,obligor,balance,rating,maturity_date,status
D1,2026-11-30,Aoba Tools,100,BBB+,2029-11-30,current
D1,2026-11-30,Kaede Foods,40,NR,2027-05-31,defaulted
D1,2026-11-30,Sumire Print,60,A,2027-05-31,paid in full
`);
    expect(loans).toEqual([
      {
        obligor: 'Aoba Tools',
        balance: 100,
        ratings: [{ rating: 'BBB+' }],
        termMonths: 36,
        defaulted: false,
      },
      { obligor: 'Kaede Foods', balance: 40, termMonths: 6, defaulted: true },
    ]);
  });

  it.each([
    ['a PD above 1', '100,2,Food,Kinki,12', 'pd'],
    ['a negative balance', '-100,0.02,Food,Kinki,12', 'balance'],
    ['no balance', ',0.02,Food,Kinki,12', 'balance'],
    ['a negative term', '100,0.02,Food,Kinki,-3', 'term_months'],
  ])('is refused whole for %s, by row and column', async (_, cells, column) => {
    const reading = await read(
      `${HEADER}\nD1,2026-11-30,Aoba Tools,100,0.02,Machinery,Kanto,36\nD1,2026-11-30,Kaede Foods,${cells}\n`,
    );
    expect(reading.events).toEqual([]);
    expect(errorsOf(reading)).toMatchObject([{ row: 3, column }]);
  });
});

describe('a servicer report', () => {
  const expected = {
    subjectId: 'D1',
    poolBalance: 950,
    cumulativeDefaults: 12,
    tranches: [
      { trancheId: 'A-1', balance: 700 },
      { trancheId: 'B', balance: 100, interestShortfall: 1 },
    ],
  };

  it.each([
    [
      'in columns',
      'deal_id,as_of,pool_balance,cumulative_defaults,Class A-1 balance,tranche_B_balance,tranche_B_interest_shortfall\nD1,2026-11-30,950,12,700,100,1\n',
    ],
    [
      'in rows',
      'deal_id,as_of,pool_balance,cumulative_defaults,tranche,tranche_balance,interest_shortfall\nD1,2026-11-30,950,12,A-1,700,\nD1,2026-11-30,950,,B,100,1\n',
    ],
  ])('reads tranches %s', async (_, content) => {
    const reading = await read(content);
    expect(reading).toMatchObject({ format: 'servicer-report', problems: [] });
    expect(reading.events.map(({ data }) => data)).toEqual([expected]);
  });

  it("reads each property's cash flow", async () => {
    const reading = await read('deal_id,as_of,Property Aoba Tower net cash flow\nD1,2026-11-30,24\n');
    expect(reading.events[0]?.data).toEqual({
      subjectId: 'D1',
      properties: [{ name: 'Aoba Tower', netCashFlow: 24 }],
    });
  });

  it('is refused when two rows of one date disagree', async () => {
    const reading = await read(
      'deal_id,as_of,pool_balance,tranche,tranche_balance\nD1,2026-11-30,950,A,700\nD1,2026-11-30,940,B,100\n',
    );
    expect(errorsOf(reading)).toMatchObject([{ row: 3, column: 'pool_balance' }]);
  });
});

describe('a default history', () => {
  const point = (month: number, cumulativeDefaultRate: number) => ({ month, cumulativeDefaultRate });

  it.each([
    ['across', 'vintage,MOB_006,MOB_012\n2024,0.001,0.004\n2025,0.002,\n2026,,\nAverage,0.0015,0.004\n'],
    [
      'down',
      'vintage,months_on_book,cumulative_default_rate (%)\n2024,0,0\n2024,12,0.4\n2024,6,0.1\n2025,6,0.2\n',
    ],
  ])('reads static pools that run %s', async (_, content) => {
    const [history] = eventsOf(await read(content, { subject: 'D1' }), 'default-history.reported');
    expect(history?.data.vintages).toEqual([
      { vintage: '2024', curve: [point(6, 0.001), point(12, 0.004)] },
      { vintage: '2025', curve: [point(6, 0.002)] },
    ]);
  });

  it('refuses a curve that falls', async () => {
    const reading = await read('deal_id,vintage,mob_6,mob_12\nD1,2023,0.001,0.004\nD1,2024,0.004,0.001\n');
    expect(errorsOf(reading)).toMatchObject([
      { row: 3, message: expect.stringContaining('month 12') as string },
    ]);
  });

  it("reads the originator's monthly book", async () => {
    const reading = await read(
      'deal_id,month,opening_balance,defaults\nD1,2026-01-31,1000,2\nD1,2026-02-28,990,1\n',
    );
    expect(eventsOf(reading, 'default-history.reported')[0]?.data.months).toEqual([
      { date: '2026-01-31', openingBalance: 1000, defaults: 2 },
      { date: '2026-02-28', openingBalance: 990, defaults: 1 },
    ]);
  });
});
