import { gzipSync } from 'node:zlib';
import type { ServicerReport } from '@notchwatch/events';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { mappingFault } from '../index.ts';
import type { ReadOptions } from '../reading.ts';
import { errorsOf, eventsOf, HOLDINGS, read, workbook } from '../testing.ts';
import { asset, assetTable, exhibit, type Asset } from './testing.ts';

const ofDeal = (content: string | Uint8Array, options: Partial<ReadOptions> = {}) =>
  read(content, { subject: 'AUTO', ...options });

async function reportOn(...assets: Asset[]): Promise<ServicerReport> {
  const reading = await ofDeal(exhibit(assets));
  const [event] = eventsOf(reading, 'performance.reported');
  if (!event) throw new Error(JSON.stringify(reading.problems));
  return event.data;
}

const rolled = (report: ServicerReport): number =>
  (report.openingBalance ?? 0) +
  (report.purchases ?? 0) -
  (report.principalCollected ?? 0) -
  (report.defaults ?? 0) -
  (report.removals ?? 0);

const moves = (opening: number | undefined, principal: number, closing: number | undefined): Asset => ({
  reportingPeriodBeginningLoanBalanceAmount: opening,
  actualPrincipalCollectedAmount: principal,
  reportingPeriodActualEndBalanceAmount: closing,
});
const leaves = (code: number, month = '11/2026'): Asset => ({
  zeroBalanceCode: code,
  zeroBalanceEffectiveDate: month,
});
const off = (amount: number): Asset => ({ chargedoffPrincipalAmount: amount });
const late = (days: number): Asset => ({ ...moves(10_000, 0, 10_000), currentDelinquencyStatus: days });

const POOL = [
  asset('current'),
  ...[29, 30, 59, 60, 90].map((days) => asset(`late ${days}`, late(days))),
  asset('prepaid', { ...moves(10_000, 10_000, 0), ...leaves(1) }),
  asset('lost', { ...moves(10_000, 0, 0), ...off(10_000), ...leaves(4), currentDelinquencyStatus: 130 }),
  asset('lost before', { ...moves(0, 0, 0), ...off(7000), ...leaves(4, '09/2026'), recoveredAmount: 1500 }),
  asset('bought back', { ...moves(10_000, 0, 0), ...leaves(3) }),
  asset('new', { assetAddedIndicator: 'true' }),
];

describe('a month of asset data', () => {
  it('gives the tape and the performance', async () => {
    const reading = await ofDeal(exhibit(POOL));
    expect(reading.events.map(({ effectiveDate }) => effectiveDate)).toEqual(['2026-11-30', '2026-11-30']);
    const loans = eventsOf(reading, 'loans.reported')[0]?.data.loans;
    expect(loans?.map(({ daysPastDue }) => daysPastDue)).toEqual([0, 29, 30, 59, 60, 90, 0]);
    expect(loans?.[0]).toMatchObject({ obligor: 'current', balance: 9800, termMonths: 48, region: 'OH' });
    expect(await reportOn(...POOL)).toEqual({
      subjectId: 'AUTO',
      fromLoans: true,
      openingBalance: 9 * 10_000,
      purchases: 10_000,
      principalCollected: 200 + 10_000 + 200,
      prepayments: 10_000 - 200,
      defaults: 10_000,
      removals: 10_000,
      poolBalance: 2 * 9800 + 5 * 10_000,
      obligorCount: 7,
      remainingTermMonths: 48,
      recoveries: 1500,
      interestCollected: 11 * 50,
      delinquentBalance: 40_000,
      delinquent30: 20_000,
      delinquent60: 10_000,
      delinquent90: 10_000,
    });
    expect(reading.problems.map(({ message }) => message)).toEqual([
      expect.stringContaining('1 loan (7,000) with a charge-off of an earlier'),
    ]);
  });

  const rows = [Object.keys(asset('')), ...POOL.map((items) => Object.values(items))];
  const many = Array.from({ length: 300 }, (_, index) => asset(`loan ${index}`));
  it.each([
    ['CSV', assetTable(POOL)],
    [
      'a titled table with semicolons and CRLF',
      `Asset data\n\n${assetTable(POOL, ';')}`.replaceAll('\n', '\r\n'),
    ],
    ['UTF-16', Buffer.from(`\ufeff${assetTable(POOL, '\t')}`, 'utf16le')],
    ['a workbook', workbook({ Loans: rows })],
    ['gzip', gzipSync(exhibit(POOL))],
    ['zip', zipSync({ 'ex102.xml': Buffer.from(exhibit(POOL)) })],
    [
      'prefixed XML',
      exhibit(POOL)
        .replace(/<(\/?)(?=\w)/g, '<$1ns2:')
        .replace('xmlns', 'xmlns:ns2'),
    ],
    [
      'a full submission',
      `<SEC-DOCUMENT>\n<TYPE>EX-102\n<XML>\n${exhibit(POOL)}</XML>\n<XML><comments/></XML>`,
    ],
  ])('gives the same events as %s', async (_, content) => {
    expect((await ofDeal(content)).events).toEqual((await ofDeal(exhibit(POOL))).events);
  });

  it('reads a file of many chunks, and refuses it when it is cut off', async () => {
    expect((await reportOn(...many)).poolBalance).toBe(300 * 9800);
    for (const whole of [
      Buffer.from(exhibit(many)),
      gzipSync(exhibit(many)),
      Buffer.from(assetTable(many)),
    ]) {
      const reading = await ofDeal(whole.subarray(0, -40));
      expect([reading.events, errorsOf(reading)[0]?.code]).toEqual([[], 'malformed']);
    }
  });
});

describe('what filers do', () => {
  // prettier-ignore
  const HABITS: [string, Asset, Partial<ServicerReport>][] = [
    ['repeat a charge-off with no date', { ...moves(0, 0, 0), ...off(9000), zeroBalanceCode: 4 }, { defaults: 0 }],
    ['repeat it with no balances', { ...moves(undefined, 0, undefined), ...off(9000), ...leaves(4, '10/2026') }, { defaults: 0 }],
    ['repeat the whole record', { ...moves(9000, 0, 9000), ...off(9000), ...leaves(4, '10/2026') }, { defaults: 0, poolBalance: 9800 }],
    ['repeat it on a later sale', { ...moves(0, 0, 0), ...off(9000), ...leaves(3) }, { defaults: 0, removals: 0 }],
    ['repeat a partial one', off(500), { defaults: 0 }],
    ['charge off a part', { ...moves(10_000, 200, 9300), ...off(500) }, { defaults: 500 }],
    ['leave the balance on a charged-off loan', { ...moves(9000, 0, 9000), ...off(9000), ...leaves(4) }, { defaults: 9000, poolBalance: 9800 }],
    ['charge off what the sale left', { ...moves(9000, 0, 0), ...off(4000), ...leaves(4), repossessedProceedsAmount: 5000 }, { defaults: 4000, principalCollected: 5200, prepayments: 0 }],
    ['count the sale twice', { ...moves(9000, 5000, 0), ...off(9000), ...leaves(4), recoveredAmount: 5000 }, { defaults: 9000, principalCollected: 200, recoveries: 5000 }],
    ['give a code and no amount', { ...moves(9000, 0, 0), ...leaves(4) }, { defaults: 9000 }],
    ['give an amount and no code', { ...moves(9000, 0, 0), ...off(9000) }, { defaults: 9000 }],
    ['file a repurchase as principal', { ...moves(9000, 9000, 0), ...leaves(3) }, { removals: 8800, prepayments: 0 }],
    ['repurchase a loan at 59 days', { ...moves(9000, 0, 0), ...leaves(3), currentDelinquencyStatus: 59 }, { defaults: 0, removals: 9000 }],
    ['repurchase a loan at 60 days', { ...moves(9000, 0, 0), ...leaves(3), currentDelinquencyStatus: 60 }, { defaults: 9000, recoveries: 9000, removals: 0 }],
    ['file its price twice', { ...moves(9000, 9000, 0), ...leaves(3), currentDelinquencyStatus: 130, recoveredAmount: 8800 }, { defaults: 8800, recoveries: 8800 }],
    ['sell a bad loan for less', { ...moves(9000, 3200, 0), ...leaves(2), currentDelinquencyStatus: 130 }, { defaults: 8800, recoveries: 3000 }],
    ['call a repossessed loan current', { repossessedIndicator: 'true' }, { delinquent90: 9800 }],
    ['leave a status blank', { currentDelinquencyStatus: undefined }, { delinquentBalance: 0, unknownStatusBalance: 9800 }],
    ['capitalise interest', { ...moves(9000, 0, 9100), otherPrincipalAdjustmentAmount: -100 }, { purchases: 0, principalCollected: 200 - 100 }],
    ['waive the last cents', { ...moves(200.25, 200, 0.25), ...off(0.25), ...leaves(1) }, { defaults: 0.25, obligorCount: 1 }],
  ];

  it.each(HABITS)('%s', async (_, changes, expected) => {
    const report = await reportOn(asset('current'), asset('odd', changes));
    expect(report).toMatchObject(expected);
    expect(rolled(report)).toBeCloseTo(report.poolBalance ?? NaN, 2);
  });

  it('rolls forward in any mix, and in any order', async () => {
    const mixes = fc.array(fc.constantFrom(...HABITS.map(([, changes]) => changes)), { maxLength: 12 });
    await fc.assert(
      fc.asyncProperty(mixes, async (mix) => {
        const assets = [asset('current'), ...mix.map((changes, index) => asset(`loan ${index}`, changes))];
        const report = await reportOn(...assets);
        expect(rolled(report)).toBeCloseTo(report.poolBalance ?? NaN, 2);
        expect(await reportOn(...assets.toReversed())).toEqual(report);
      }),
      { seed: 15, numRuns: 40 },
    );
  });

  it('does not explain away a balance that vanishes', async () => {
    const assets = [asset('current'), asset('odd', moves(10_000, 200, 800))];
    expect(rolled(await reportOn(...assets))).toBe(2 * 9800);
    expect((await ofDeal(exhibit(assets))).problems.map(({ code }) => code)).toEqual(['totals-differ']);
  });

  it('takes a first filing in which every loan is added as the opening pool', async () => {
    expect(await reportOn(asset('a', { assetAddedIndicator: 'true' }))).toMatchObject({
      openingBalance: 10_000,
      purchases: 0,
    });
  });

  it('counts a repeated record once', async () => {
    expect((await reportOn(asset('a'), asset('a'))).poolBalance).toBe(9800);
  });
});

describe('faults', () => {
  it.each([
    [exhibit([asset('a', { recoveredAmount: 'some' })]), '"some" is not a number'],
    [exhibit([asset('a', { zeroBalanceCode: 7 })]), 'not one of the codes'],
    [exhibit([asset('a'), asset('a', late(45))]), 'listed again'],
    [exhibit([asset('a'), asset('b', { reportingPeriodEndingDate: '10-31-2026' })]), 'end on both'],
    [exhibit([asset('a', moves(10_000, 200, undefined))]), 'has no zeroBalanceCode'],
    [exhibit([asset('a', moves(undefined, 200, 9800))]), 'opening balance'],
    [assetTable([asset('a', { recoveredAmount: '9.800' })], ';'), 'give --decimal'],
    [exhibit([]), 'holds no loan'],
    [exhibit(POOL).replace('autoloan', 'cmbs'), 'only auto loans'],
    [
      assetTable(POOL).replace('BeginningLoanBalanceAmount', 'Start'),
      'no column reportingPeriodBeginningLoanBalanceAmount',
    ],
  ])('refuses the file (%#)', async (content, message) => {
    const reading = await ofDeal(content);
    expect([reading.events, errorsOf(reading)[0]?.message]).toEqual([[], expect.stringContaining(message)]);
  });

  it('asks for the deal', async () => {
    expect(errorsOf(await read(exhibit(POOL)))[0]?.message).toContain('--subject');
  });

  it('states no arrears where the table has no column for them, until a mapping supplies it', async () => {
    const table = assetTable(POOL).replace('currentDelinquencyStatus', 'issuer');
    const lacking = await ofDeal(table);
    expect(lacking.problems[0]?.message).toContain('no column currentDelinquencyStatus');
    expect(eventsOf(lacking, 'performance.reported')[0]?.data.delinquentBalance).toBeUndefined();

    const mapping = { name: 'ours', table: 'abs-ee', columns: { currentDelinquencyStatus: 'issuer' } };
    expect(mappingFault(mapping)).toBeUndefined();
    expect((await ofDeal(table, { mappings: [mapping] })).events).toEqual(
      (await ofDeal(exhibit(POOL))).events,
    );
    expect((await read(HOLDINGS, { mappings: [mapping] })).problems).toEqual([]);
  });
});
