import { describe, expect, it } from 'vitest';
import { errorsOf, eventsOf, read } from '../testing.ts';

async function report(headings: string, cells: string) {
  const reading = await read(`deal_id,as_of,pool_balance,${headings}\nD1,2026-11-30,9000,${cells}\n`);
  const data = eventsOf(reading, 'performance.reported')[0]?.data;
  return {
    data,
    late: [data?.delinquent30, data?.delinquent60, data?.delinquent90, data?.delinquentBalance],
    said: reading.problems.map(({ severity, message }) => `${severity}: ${message}`).join('\n'),
  };
}

describe('delinquency buckets', () => {
  it.each([
    ['delinquent_30,delinquent_60,delinquent_90', '50,20,7'],
    ['31-60 days,61-90 days,Over 90 days', '50,20,7'],
    ['DPD 30-59,DPD 60-89,90+', '50,20,7'],
    ['dpd_30_59,dpd_60_89,dpd_90_plus', '50,20,7'],
    ['Delinquent (30-59 days),Delinquent (60-89 days),Delinquent (90+ days)', '50,20,7'],
    ['30 days past due,60 days past due,90 days past due,120 days past due', '50,20,4,3'],
    ['1-2 months in arrears,2-3 months in arrears,3+ months in arrears', '50,20,7'],
    ['延滞３１～６０日,延滞６１～９０日,延滞９１日以上', '50,20,7'],
    ['延滞債権残高(30日以上60日未満),延滞債権残高(60日以上90日未満),延滞債権残高(90日以上)', '50,20,7'],
    ['1ヶ月延滞,2ヶ月延滞,3ヶ月以上延滞', '50,20,7'],
    ['31-60,61-90,91-120,120+', '50,20,4,3'],
    ['31-60,61-90,91-120,120+,Total 90+,Total 60+', '50,20,4,3,7,27'],
    ['30+,60+,90+', '77,27,7'],
    ['Delinquent 30+,Delinquent 60+,Delinquent 90+,Delinquent 120+', '77,27,7,3'],
    ['30+ days,30-59 days,60-89 days', '77,50,20'],
    ["31-60 days ($000),61-90 days (USD '000),>90 days (千円)", '0.05,0.02,0.007'],
  ])('reads %s', async (headings, cells) => {
    expect(await report(headings, cells)).toMatchObject({ late: [50, 20, 7, 77], said: '' });
  });

  it('leaves out loans under 30 days late, from the total too, and says so', async () => {
    const { late, said } = await report(
      '1-29 days,30-59 days,60-89 days,90+ days,Total delinquent',
      '200,50,20,7,277',
    );
    expect(late).toEqual([50, 20, 7, 77]);
    expect(said).toBe('warning: loans under 30 days past due, in "1-29 days", are left out of delinquency');
  });

  it('takes "30+" alone for the total, and "90+" alone for no total', async () => {
    expect((await report('30+ DPD', '77')).late).toEqual([undefined, undefined, undefined, 77]);
    expect((await report('90+ DPD', '7')).late).toEqual([undefined, undefined, 7, undefined]);
  });

  it('puts a band that cannot be split in its latest bucket', async () => {
    const { late, said } = await report('30-89 days,90+', '70,7');
    expect(late).toEqual([undefined, 70, 7, 77]);
    expect(said).toContain('"30-89 days" cannot be split at 60 days');
  });

  it.each([
    '31-60 days (count)',
    '# 31-60 days',
    'Loans 31-60 days',
    '90+ %',
    'delinquent_30_pct',
    'Delinquent (number)',
    '延滞件数(90日以上)',
    '延滞率(90日以上)',
    'Defaults 90+',
    'Prepayments (count)',
  ])('takes no amount from %s, and names it', async (heading) => {
    const { data, said } = await report(heading, '3');
    expect(data).toEqual({ subjectId: 'D1', poolBalance: 9000 });
    expect(said).toContain(`warning: this column is not used: "${heading.normalize('NFC')}"`);
  });

  it.each([
    ['30+,60+,90+', '20,50,7', '"30+" is 20, but it covers "90+" and "60+", with 50'],
    ['31-60 days,31-60 days', '3,5000', 'has two different figures under "31-60 days"'],
    ['30-89 days,60+', '70,27', '"30-89 days" overlaps "60+"'],
    ['31-60 days', '1.2%', 'is not an amount'],
    ['31-60 days', '-5', 'is negative'],
  ])('refuses %s of %s', async (headings, cells, message) => {
    const { data, said } = await report(headings, cells);
    expect(data).toBeUndefined();
    expect(said).toContain(message);
  });

  it('counts buckets once where each tranche has a row', async () => {
    const { late } = await report(
      '30+,60+,90+,tranche,tranche_balance',
      '77,27,7,A,80\nD1,2026-11-30,9000,77,27,7,B,20',
    );
    expect(late).toEqual([50, 20, 7, 77]);
  });
});

it("reads the period's cash", async () => {
  const { data, said } = await report(
    'Beginning pool balance,Principal collections,Prepayments,Interest collections,Purchases,Repurchases,Excess spread,Reserve draw,Liquidity drawn',
    '9500,520,100,40,30,10,(12),8,4',
  );
  expect(said).toBe('');
  expect(data).toMatchObject({
    openingBalance: 9500,
    principalCollected: 520,
    prepayments: 100,
    interestCollected: 40,
    purchases: 30,
    removals: 10,
    excessSpread: -12,
    reserveDraw: 8,
    liquidityDrawn: 4,
  });
});

it.each([
  ['servicer-report', 'month,opening_balance,defaults,pool_balance', '2026-11-30,100,1,95'],
  ['servicer-report', 'as_of,month,opening_balance,defaults,pool_balance', '2026-11-30,2026-11-30,100,1,95'],
  ['monthly-defaults', 'month,opening_balance,defaults', '2026-11-30,100,1'],
  [
    'monthly-defaults',
    'month,opening_balance,defaults,recoveries,prepayments,purchases,90+',
    '2026-11-30,100,1,0,2,3,4',
  ],
])('tells a %s table by %s', async (format, headings, cells) => {
  const reading = await read(`deal_id,${headings}\nD1,${cells}\n`);
  expect([reading.format, errorsOf(reading)]).toEqual([format, []]);
});

it("reads a tape's days past due, and names the columns that it does not use", async () => {
  const reading = await read(
    'deal_id,as_of,obligor,balance,pd,DPD,Branch,Officer\nD1,2026-11-30,Aoba,5,0.01,45,x,y\nD1,2026-11-30,Kaede,5,0.01,-3,x,y\n',
  );
  expect(eventsOf(reading, 'loans.reported')[0]?.data.loans.map((loan) => loan.daysPastDue)).toEqual([45, 0]);
  expect(reading.problems[0]?.message).toContain('these columns are not used: "Branch", "Officer"');
});
