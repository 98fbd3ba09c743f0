import { describe, expect, it } from 'vitest';
import { readFile } from '../read-file.ts';
import { yearIn } from './property-words.ts';

async function read(...lines: string[]) {
  const bytes = new TextEncoder().encode(`${lines.join('\n')}\n`);
  const [reading] = await readFile({ name: 'table.csv', bytes }, { today: '2026-12-01' });
  return reading;
}

describe('a property list', () => {
  it('is read from Japanese headings, with its date and unit in the title and a total below', async () => {
    const reading = await read(
      '2026年3月31日現在',
      '(単位:百万円)',
      '投資法人名,物件名称,所在地,用途,取得価格,期末算定価額,建築時期,所有形態,稼働率(%),主要テナント,担保',
      '青羽投資法人,青羽芝ビル,東京都港区,事務所,"12,000","13,500",平成17年3月,区分所有権,98.5,非開示,無',
      '青羽投資法人,青羽の杜,宮城県仙台市,サービス付き高齢者向け住宅,800,820,2015年6月,所有権,100,杜ケア,有',
      ',合計,,,"12,800","14,320",,,,,',
    );
    expect(reading?.problems).toEqual([]);
    expect(reading?.events).toMatchObject([
      {
        effectiveDate: '2026-03-31',
        data: {
          subjectId: '青羽投資法人',
          methodology: 'ri-jreit',
          properties: [
            {
              use: 'office',
              acquisitionPrice: 12e9,
              appraisalValue: 13.5e9,
              builtYear: 2005,
              sharedTitle: true,
              occupancy: 0.985,
              mainTenant: undefined,
              pledged: false,
            },
            { use: 'healthcare', builtYear: 2015, sharedTitle: false, mainTenant: '杜ケア', pledged: true },
          ],
        },
      },
    ]);
  });

  it('gives one report for each REIT and date', async () => {
    const reading = await read(
      'reit_id,reit_name,as_of,property,acquisition_price',
      'A,Alpha,2026-03-31,One,1000000000',
      'B,Beta,2026-03-31,Two,1000000000',
      'A,Alpha,2026-09-30,One,1000000000',
    );
    expect(reading?.events).toMatchObject([
      { effectiveDate: '2026-03-31', data: { subjectId: 'A', name: 'Alpha' } },
      { effectiveDate: '2026-09-30', data: { subjectId: 'A' } },
      { effectiveDate: '2026-03-31', data: { subjectId: 'B', name: 'Beta' } },
    ]);
  });

  it('stays whole when one row spells the id another way', async () => {
    const rows = ['ｋｕｍｏ', 'KUMO', 'Kumo.', 'KUMO'].map(
      (id, index) => `${id},2026-03-31,Tower ${index},1000000000`,
    );
    const reading = await read('reit_id,as_of,property,acquisition_price', ...rows);
    expect(reading?.events).toMatchObject([{ data: { subjectId: 'KUMO', properties: { length: 4 } } }]);
  });

  it('dates a compilation today, and says so', async () => {
    const reading = await read('REIT名,証券コード,物件名,取得価格_億円', '青羽投資法人,9999,青羽芝ビル,12.5');
    expect(reading).toMatchObject({
      events: [
        {
          effectiveDate: '2026-12-01',
          data: { subjectId: '9999', properties: [{ acquisitionPrice: 1.25e9 }] },
        },
      ],
      problems: [{ severity: 'warning', message: expect.stringContaining('--as-of') }],
    });
  });

  it.each([
    ['occupancy', '98'],
    ['title', 'perhaps'],
    ['built_year', 'old'],
  ])('is refused at a bad %s', async (column, cell) => {
    const reading = await read(
      `reit_id,as_of,property,acquisition_price,${column}`,
      'A,2026-03-31,One,1000000000,',
      `A,2026-03-31,Two,1000000000,${cell}`,
    );
    expect(reading).toMatchObject({ events: [], problems: [{ severity: 'error', row: 3, column }] });
  });

  it('is refused in another currency', async () => {
    const reading = await read('reit_id,as_of,property,acquisition_price (USD)', 'A,2026-03-31,One,5000000');
    expect(reading).toMatchObject({ events: [], problems: [{ message: expect.stringContaining('yen') }] });
  });

  it.each([
    '2005',
    '2005-03-01',
    'Mar 2005',
    'Sep 2005',
    '31/03/2005',
    '２００５年３月',
    '平成17年',
    'H17.3',
    '20050301',
    '38412',
  ])('finds 2005 in %s', (text) => expect(yearIn(text)).toBe(2005));
});

it('reads a debt schedule in Japanese', async () => {
  const reading = await read(
    '証券コード,基準日,区分,借入先,借入残高(百万円),利率(%),返済期日,金利区分,担保',
    '9999,2026/3/31,長期,白雲銀行,5000,0.85,2030年5月31日,変動(スワップにより固定化),無担保無保証',
    '9999,2026/3/31,短期,協調融資団,2000,0.6,2026年9月30日,変動,有担保',
    '9999,2026/3/31,,第3回無担保投資法人債,3000,0.5,2029年1月31日,固定,無担保',
  );
  expect(reading?.events[0]?.data).toMatchObject({
    borrowings: [
      {
        kind: 'loan',
        balance: 5e9,
        rate: 0.0085,
        maturityDate: '2030-05-31',
        fixedRate: true,
        secured: false,
      },
      { kind: 'syndicated-loan', fixedRate: false, secured: true },
      { kind: 'bond', fixedRate: true },
    ],
  });
});

describe('financials', () => {
  const statement = (expenses: string, cells: string) =>
    read(
      '(単位:百万円)',
      `証券コード,期首日,期末日,賃貸事業収入,減価償却費,資産運用報酬,支払利息,投資法人債利息,現金及び預金,信託現金及び信託預金,預り敷金及び保証金,${expenses}`,
      `9999,2025-10-01,2026-03-31,5000,800,400,300,50,2000,3000,6000,${cells}`,
    );

  it.each([
    ['賃貸事業費用', '2300'],
    ['賃貸事業費用(減価償却費を除く)', '1500'],
    ['賃貸事業費用(減価償却費を除く)(百万円)', '1500'],
    ['rental expenses (excl. depreciation)', '1500'],
    ['賃貸事業費用,NOI', '2300,3500'],
  ])('take NOI before depreciation from %s', async (heading, cells) => {
    expect((await statement(heading, cells))?.events[0]?.data).toMatchObject({
      months: 6,
      noi: 3.5e9,
      interestExpense: 0.35e9,
      cash: 5e9,
    });
  });

  it('are refused where NOI and expenses disagree', async () => {
    expect(await statement('賃貸事業費用,NOI', '2300,2700')).toMatchObject({
      events: [],
      problems: [{ row: 3, column: 'NOI' }],
    });
  });
});

it('reads committed lines from a debt schedule, and income from a property list', async () => {
  const schedule = await read(`reit_id,as_of,lender,kind,balance,maturity_date,undrawn
R1,2026-09-30,Quay Bank,loan,900,2029-05-31,
R1,2026-09-30,Pier Bank,コミットメントライン,100,2028-03-31,400
R1,2026-09-30,Dock Bank,uncommitted facility,0,2028-03-31,700
`);
  expect(schedule.events[0]?.data).toMatchObject({
    borrowings: [{ balance: 900 }, { balance: 100, kind: 'loan' }, { balance: 0 }],
    commitmentLines: [{ lender: 'Pier Bank', undrawn: 400, expiryDate: '2028-03-31' }],
  });
  const list = await read(`reit_id,as_of,property,acquisition_price,NOI (JPY million),months
R1,2026-09-30,Quay Tower,9000000000,210,6
R1,2026-09-30,Pier Hotel,4000000000,,
`);
  expect(list.events[1]).toMatchObject({
    type: 'property-income.reported',
    data: { months: 6, properties: [{ name: 'Quay Tower', noi: 210e6 }] },
  });
});

it('warns of an amount between semicolons whose point only the rates make a decimal mark', async () => {
  const schedule = (rate: string) =>
    read(
      'reit_id;as_of;lender;balance;maturity_date;rate',
      `R;2026-03-31;Ume Bank;10.000;2030-06-30;${rate}`,
    );
  expect((await schedule('0.01'))?.problems).toMatchObject([
    { message: expect.stringContaining('"10.000" is read with a decimal point') },
  ]);
  expect(await schedule('0,01')).toMatchObject({
    problems: [],
    events: [{ data: { borrowings: [{ balance: 10_000 }] } }],
  });
});
