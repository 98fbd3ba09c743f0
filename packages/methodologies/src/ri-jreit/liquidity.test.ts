import { describe, expect, it } from 'vitest';
import type { Assessment } from '../core/assessment.ts';
import {
  alerts,
  BN,
  debt,
  financials,
  only,
  outlook,
  own,
  properties,
  rated,
  reit,
  reitOn,
  room,
  rows,
  type Fields,
} from './fixtures.ts';

/** The first `count` of ten loans of 8 bn fall due on a date. */
const dueOn = (maturityDate: string, count: number, commitmentLines?: Fields[]) => {
  const { data, ...event } = debt(80, (index) => ({
    maturityDate: index < count ? maturityDate : `${2030 + index}-06-30`,
  }));
  return { ...event, data: { ...data, commitmentLines } };
};
const line = (more: Fields = {}) => ({
  lender: 'Ume Bank',
  undrawn: 24 * BN,
  expiryDate: '2028-03-31',
  ...more,
});
const messageOf = ({ warnings }: Assessment, code: string) =>
  warnings.find((one) => one.code === code)?.message;
const year = (result: Assessment) => rows(result, 'liquidity')[0];
const SHORT = 'performance liquidity-shortfall';

describe('the liquidity test', () => {
  it('caps a REIT with all its debt due in a month and cover for a sixth, whatever the analyst adds', () => {
    const lifted = own('reit.graded', { adjustment: { notches: 3, reason: 'Strong banks' } });
    const result = reit(dueOn('2026-04-30', 10), financials({ cash: (80 / 6) * BN }), lifted);
    expect(result.outcome).toBe('CCC+');
    expect(result.metrics.liquidityCover).toBeCloseTo(1 / 6, 10);
    expect(result.metrics.liquidityShortfall).toBeCloseTo((80 - 80 / 6) / (200 + 80 / 6), 10);
    expect(result.warnings.filter(({ concern }) => concern)).toMatchObject([
      { code: 'liquidity-shortfall', monitor: 'negative' },
    ]);
    expect(result.assumedParameters).toContain('liquidityCaps');
  });

  it.each([
    [1, '2027-03-31', null],
    [2, '2027-03-31', 'A-'],
    [3, '2027-03-31', 'BBB-'],
    [4, '2027-03-31', 'BB'],
    [7, '2027-03-31', 'B+'],
    [7, '2027-04-01', null],
    [2, '2026-06-30', 'BB+'],
    [4, '2026-06-30', 'B'],
  ])('with %d loans, each 4%% of assets, due on %s caps at %s', (count, date, cap) => {
    const result = reit(dueOn(date, count));
    expect(rows(result, 'issuer-rating').find(({ step }) => step === 'Liquidity cap')?.result ?? null).toBe(
      cap,
    );
    expect(alerts(result)).toEqual(cap ? [SHORT] : []);
    if (cap) expect(result.outcome).toBe(cap);
  });

  it('alerts on a lightly borrowed REIT that no cap reaches', () => {
    const result = reit(
      debt(8, () => ({ maturityDate: '2026-04-30' })),
      financials({ interestExpense: 0.04 * BN }),
    );
    expect([year(result)?.cap, alerts(result)]).toEqual([null, [SHORT]]);
  });

  it('adds up free cash, lines and what distributions leave of the cash flow', () => {
    const books = { cash: 9 * BN, reservedCash: 4 * BN, tenantDeposits: 6 * BN, capex: 0.25 * BN };
    const result = reit(dueOn('2026-12-31', 5, [line()]), financials(books));
    // Depreciation of 2 a year, less capex of 0.5, is retained.
    expect(year(result)).toMatchObject({
      due: 40 * BN,
      cash: 5 * BN,
      lines: 24 * BN,
      retained: 1.5 * BN,
      shortfall: 9.5 * BN,
    });
    expect(room(result, 'liquidityShortfall')).toMatchObject({
      distance: expect.closeTo(0.05 - 9.5 / 205, 10),
      outcomeIfCrossed: 'A-',
    });
    expect(year(reit(financials({ ...books, reservedCash: undefined })))?.cash).toBe(3 * BN);
  });

  it('moves debt into the window as time passes, and keeps it there once its day has gone', () => {
    const schedule = dueOn('2027-09-30', 4);
    const outcomes = ['2026-09-29', '2026-09-30', '2027-06-29', '2027-06-30', '2027-12-31'].map(
      (date) => reitOn(date, schedule).outcome,
    );
    expect(outcomes).toEqual(['AA', 'BB', 'BB', 'B', 'B']);
    expect(messageOf(reitOn('2027-10-01', schedule), 'liquidity-shortfall')).toContain(
      '¥32,000,000,000 that has matured',
    );
    expect(reit(schedule, financials({}, '2026-09-30')).outcome).toBe('BB');
  });

  it.each([
    ['expires within the year', line({ expiryDate: '2027-03-31' }), [], 'it expires on 2027-03-31'],
    ['has no expiry date', line({ expiryDate: undefined }), [], 'it has no expiry date'],
    ['is from a lender in default', line(), [rated('Ume Bank', 'D')], 'its lender is rated D'],
    ['is from a lender close to it', line(), [rated('UME BANK', 'CCC')], 'its lender is rated CCC'],
  ])('does not count a line that %s, even if the financials do', (_, lapsed, news, why) => {
    const books = financials({ undrawnCommitments: 24 * BN });
    expect(alerts(reit(dueOn('2026-12-31', 3, [line()]), books, rated('Ume Bank', 'B-')))).toEqual([]);
    const result = reit(dueOn('2026-12-31', 3, [lapsed]), books, ...news);
    expect(result.outcome).toBe('BBB-');
    expect(messageOf(result, 'liquidity-shortfall')).toContain(`Ume Bank (${why})`);
  });

  it('drops a line on the day that its expiry comes within the year', () => {
    const schedule = dueOn('2027-03-31', 3, [line({ expiryDate: '2027-08-15' })]);
    expect(['2026-08-14', '2026-08-15'].map((date) => year(reitOn(date, schedule))?.lines)).toEqual([
      24 * BN,
      0,
    ]);
  });

  it('takes no more from the lines than newer financials leave undrawn', () => {
    const drawn = financials({ undrawnCommitments: 4 * BN }, '2026-09-30');
    expect(year(reit(dueOn('2027-03-31', 3, [line()]), drawn))?.lines).toBe(4 * BN);
  });

  it('asks for the lines where their bare total decides the test, and ignores it once they have been listed', () => {
    const books = financials({ undrawnCommitments: 24 * BN });
    expect(alerts(reit(books))).toEqual([]);
    expect(alerts(reit(dueOn('2027-03-31', 3), books))).toEqual(['data-quality lines-not-listed']);
    const silent = { ...dueOn('2027-03-31', 3), effectiveDate: '2026-04-30' };
    expect(alerts(reit(dueOn('2027-03-31', 3, [line({ expiryDate: '2026-04-15' })]), silent, books))).toEqual(
      [SHORT],
    );
  });

  it('does not take a blank for a cure of a missed payment', () => {
    const missed = debt(80, (index) => ({ defaulted: index === 0 }));
    const after = (defaulted?: boolean) =>
      reit(missed, { ...debt(80, () => ({ defaulted })), effectiveDate: '2026-04-30' }).outcome;
    expect([after(), after(false) === 'D']).toEqual(['D', false]);
  });

  it('gives D for a missed payment', () => {
    const result = reit(debt(80, (index) => ({ defaulted: index === 0 })));
    expect([result.outcome, alerts(result)]).toEqual(['D', ['covenant-breach debt-in-default']]);
  });
});

describe('good news that nothing accounts for', () => {
  const LATER = '2026-09-30';
  // 32 bn of 200 bn falls due: BB within a year, and B within three months.
  const soon = dueOn('2027-03-31', 4);
  const dropped = {
    ...debt(80, (index) => ({ maturityDate: `${2030 + index}-06-30`, ...(index < 4 && { balance: 0 }) })),
    effectiveDate: LATER,
  };
  const sold = properties((index) => ({ acquisitionPrice: (index < 8 ? 4.5 : 9) * BN }), LATER);

  it('keeps debt that vanishes, and lets its day draw near', () => {
    const result = reit(soon, dropped, financials({}, LATER));
    expect([result.outcome, year(result)?.due]).toEqual(['BB', 32 * BN]);
    expect(alerts(result)).toEqual([SHORT, 'data-quality debt-vanished']);
    expect(reitOn('2026-12-31', soon, dropped).outcome).toBe('B');
  });

  it.each([
    ['the total in the financials', [financials({ totalDebt: 48 * BN }, LATER)]],
    ['cash', [financials({ cash: 32 * BN }), financials({}, LATER)]],
    ['a sale', [sold]],
    ['new equity', [outlook({ plan: [{ date: '2026-08-31', equity: 32 * BN }] })]],
  ])('lets it go when %s accounts for it', (_, sources) => {
    const result = reit(soon, dropped, ...sources);
    expect([year(result)?.due, messageOf(result, 'debt-vanished')]).toEqual([0, undefined]);
  });

  it.each([
    ['more than the total assets hold', [financials({ cash: 79 * BN, totalAssets: 185 * BN })], 0],
    ['large, with no total assets', [financials({ cash: 79 * BN })], 0],
    ['tenfold in one period', [financials({ cash: 3 * BN }), financials({ cash: 30 * BN }, LATER)], 3 * BN],
  ])('does not count cash that is %s', (_, books, counted) => {
    const result = reit(soon, ...books);
    expect([year(result)?.cash, alerts(result)]).toEqual([
      counted,
      [SHORT, 'data-quality cash-out-of-scale'],
    ]);
  });

  it('counts cash that the total assets grew by', () => {
    const books = [
      financials({ cash: 3 * BN, totalAssets: 183 * BN }),
      financials({ cash: 63 * BN, totalAssets: 243 * BN }, LATER),
    ];
    expect(alerts(reit(soon, ...books))).toEqual([]);
  });

  it('does not count lines that are out of scale, and keeps the others', () => {
    const listed = reit(dueOn('2027-03-31', 4, [line({ undrawn: 3000 * BN }), line({ undrawn: BN })]));
    const bare = reit(soon, financials({ undrawnCommitments: 3000 * BN }));
    expect([year(listed)?.lines, year(bare)?.lines]).toEqual([BN, 0]);
    for (const result of [listed, bare])
      expect(alerts(result)).toEqual([SHORT, 'data-quality lines-out-of-scale']);
  });
});

it('watches lenders, line providers, sponsors and main tenants', () => {
  const facts = [
    dueOn('2030-01-31', 1, [line()]),
    own('reit.described', { sponsors: [{ name: 'Kaede Estates' }] }),
  ];
  const names = ['Kaede Estates', 'Lender 3', 'Tenant 5', 'Ume Bank'];
  const { partyFalls = [] } = reit(...facts, ...names.map((name) => rated(name, 'D')));
  expect(partyFalls.map(({ name, roles }) => [name, roles[0]?.role])).toEqual([
    ['Kaede Estates', 'sponsor'],
    ['Lender 3', 'lender'],
    ['Tenant 5', 'main tenant'],
    ['Ume Bank', 'line provider'],
  ]);
  const watched = reit(dueOn('2026-12-31', 3, [line()]), rated('Ume Bank', 'B-', 'negative'));
  expect(watched.watchScenarios).toMatchObject([{ name: 'Ume Bank', outcomes: { '': 'BBB-' } }]);
});

describe("a property's income", () => {
  const DATES = ['2024-09-30', '2025-03-31', '2025-09-30', '2026-03-31'];
  /** Building 0 earns these amounts in the latest periods, and nineteen others 250 each. */
  const earning = (...amounts: (number | undefined)[]) =>
    amounts.map((first, period) =>
      own(
        'property-income.reported',
        {
          properties: Array.from({ length: 20 }, (_, index) => ({
            name: `Building ${index}`,
            noi: index ? 250 : first,
          })).filter(({ noi }) => noi !== undefined),
        },
        DATES.at(period - amounts.length),
      ),
    );
  const FELL = ['performance property-cash-flow-fall'];

  it.each([
    ['falls by 57%', [250, 107.5], FELL],
    ['falls, and is then left out', [250, 100, undefined], FELL],
    ['falls by a fifth', [250, 200], []],
    ['is in its low season', [400, 150, 400, 150], []],
    ['misses its high season', [150, 400, 150, 200], FELL],
    ['falls from too small a part of the whole', [50, 5], []],
  ])('when it %s', (_, amounts, expected) => expect(alerts(reit(...earning(...amounts)))).toEqual(expected));

  it('is named, before the REIT can be scored too', () => {
    expect(messageOf(only(properties(), ...earning(250, 107.5)), 'property-cash-flow-fall')).toContain(
      'Building 0 on 2026-03-31 is 57.0% below',
    );
  });
});

it.each([
  ['location of Building 0', properties((index) => (index ? {} : { location: 'Atlantis' }))],
  ['pml (too few', properties((index) => (index ? { pml: undefined } : {}))],
  [
    'renovatedYear of Building 0',
    properties((index) => (index ? {} : { builtYear: undefined, renovatedYear: 2020 })),
  ],
  ['rate (too little', debt(80, (index) => (index ? { rate: undefined } : {}))],
  ['line of Ume Bank', dueOn('2030-01-31', 1, [line({ expiryDate: undefined })])],
  ['step of 2031-01-31', outlook({ plan: [{ date: '2031-01-31', equity: BN }] })],
  ['noi of Annex', own('property-income.reported', { properties: [{ name: 'Annex', noi: 1 }] })],
  ['deal.adjusted', own('deal.adjusted', { reason: 'Weak market', valueHaircut: 0.2 })],
])('names the unused input %s', (named, input) => {
  expect(messageOf(reit(), 'unused-inputs')).toBeUndefined();
  expect(messageOf(reit(input), 'unused-inputs')).toContain(named);
});
