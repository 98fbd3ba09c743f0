import type { DomainEvent, Loan } from '@notchwatch/events';
import { describe, expect, it } from 'vitest';
import {
  adjusted,
  assessDealOf,
  concernsIn,
  event,
  history,
  jcrTerms,
  loans,
  outcomesIn,
  party,
  rated,
  report,
  requiredOf,
  rowsOf,
  tape,
  tranches,
} from '../deals/testing.ts';

const alone = (pool: Loan[], ...more: DomainEvent[]) =>
  assessDealOf([tape(pool), ...more], undefined, 'jcr-sf');

/** 1,000 in one-year bullet loans, of which 2% default. AAA needs 10%, AA 8%, A 6% and BBB 5%. */
const POOL = {
  originalBalance: 1000,
  obligorCount: 5000,
  largestObligorShare: 0.001,
  termMonths: 12,
  annualDefaultRate: 0.02,
};
const receivables = (
  { pool, ...terms }: { pool?: object; [name: string]: unknown },
  ...more: DomainEvent[]
) =>
  assessDealOf([
    jcrTerms({
      product: 'consumer-loans',
      pool: { ...POOL, ...pool },
      tranches: tranches(900, 20, 30),
      ...terms,
    }),
    ...more,
  ]);
const aaaFor = (terms: Parameters<typeof receivables>[0], ...more: DomainEvent[]) =>
  requiredOf(receivables(terms, ...more)).AAA ?? NaN;

describe('2. classification', () => {
  it.each([
    ['credit-linked', 'asset-securitization'],
    ['repackaged', 'other-structured-finance'],
    ['abcp-fully-supported', 'other-structured-finance'],
  ])('puts %s under %s', (product, classification) => {
    const terms = jcrTerms({ product, tranches: tranches(100), creditLinks: [party('Aoba Bank', 'A')] });
    expect(assessDealOf([terms]).metrics).toMatchObject({
      product,
      classification,
      approach: 'single-credit',
    });
  });

  it.each([
    [299, 'cdo'],
    [300, 'cdo'],
    [301, 'large-numbers'],
  ])('takes %i obligors by the %s approach', (count, approach) => {
    expect(alone(loans(count)).metrics.approach).toBe(approach);
  });

  it.each([
    [4, 'large-numbers'],
    [4.001, 'cdo'],
  ])('takes a largest obligor of %f beside 396 of 1 by the %s approach', (largest, approach) => {
    expect(alone(loans(397, (index) => ({ balance: index === 0 ? largest : 1 }))).metrics.approach).toBe(
      approach,
    );
  });
});

describe('the large-numbers approach', () => {
  it('solves the cash flow for the stressed loss when there is no spread', () => {
    const assessment = receivables({});
    expect(requiredOf(assessment)).toMatchObject({ AAA: 0.1, AA: 0.08, A: 0.06, BBB: 0.05 });
    expect(outcomesIn(assessment)).toEqual(['AAA', 'AA', 'BBB']);
    expect(requiredOf(alone(loans(400))).AAA).toBe(0.1);
  });

  it("gives each tranche's break-even default rate, after recoveries", () => {
    const breakEvens = receivables({ pool: { recoveryRate: 0.5 } }).tranches?.map(
      ({ metrics }) => metrics.breakEvenDefaultRate,
    );
    expect(breakEvens).toEqual([0.2, 0.16, 0.1].map((rate) => expect.closeTo(rate, 6) as number));
  });

  it('loses the recoveries that come after the legal maturity', () => {
    const pool = {
      termMonths: 1,
      annualDefaultRate: 1 - 0.98 ** 12,
      recoveryRate: 0.4,
      recoveryLagMonths: 6,
    };
    expect(aaaFor({ pool, legalMaturity: '2026-07-31' })).toBeCloseTo(0.06, 7);
    expect(aaaFor({ pool, legalMaturity: '2026-06-30' })).toBeCloseTo(0.1, 7);
  });

  it('matches a one-month waterfall worked by hand', () => {
    const pool = { termMonths: 1, annualDefaultRate: 1 - 0.98 ** 12, yield: 0.12 };
    // 0.9 repays with 1% of interest, fees are 0.1%, and the notes earn 0.5%.
    const needed = aaaFor({
      pool,
      waterfall: { feeRate: 0.012, trapsExcessSpread: true },
      tranches: tranches({ balance: 900, coupon: 0.06 }),
    });
    expect(needed).toBeCloseTo(1 - (0.9 * 1.01 - 0.001) / 1.005, 7);
  });

  it('orders the structures by how much cash they keep', () => {
    const pool = { termMonths: 48, amortisation: 'level', yield: 0.05 };
    const need = (waterfall: object, more: object = {}) =>
      aaaFor({ pool: { ...pool, ...more }, waterfall, tranches: tranches({ balance: 800, coupon: 0.02 }) });
    const trapping = { trapsExcessSpread: true };
    expect(need({ principal: 'fast-pay' })).toBeLessThanOrEqual(need(trapping));
    expect(need(trapping)).toBeLessThan(need({}));
    expect(need({})).toBeLessThan(need({ principal: 'pro-rata' }));
    expect(need(trapping)).toBeLessThan(need({ ...trapping, redemption: 'bullet' }));
    expect(need(trapping)).toBeLessThan(need(trapping, { prepaymentRate: 0.2 }));
  });

  it('fails a tranche whose interest delinquency would hold up, unless it may defer or a reserve covers it', () => {
    const pool = { yield: 0.03, delinquencyRate: 0.1 };
    const outcome = (tranche: object, cashReserve = 0) =>
      receivables({ pool, cashReserve, tranches: tranches({ balance: 800, coupon: 0.03, ...tranche }) })
        .outcome;
    expect(outcome({})).toMatch(/^B/);
    expect(outcome({ deferrable: true })).toBe('AAA');
    expect(outcome({}, 10)).toBe('AAA');
  });

  it('takes the base case from static pools, each month from the vintages that have reached it', () => {
    const curve = (...rates: number[]) =>
      rates.map((cumulativeDefaultRate, index) => ({ month: 6 * (index + 1), cumulativeDefaultRate }));
    const pools = history({
      vintages: [
        { vintage: '2023', curve: curve(0.01, 0.015) },
        { vintage: '2024', curve: curve(0.02) },
      ],
    });
    expect(aaaFor({}, pools)).toBeCloseTo(5 * (0.015 + 0.005), 7);
    expect(aaaFor({ pool: { baseVintages: ['2023'] } }, pools)).toBeCloseTo(5 * 0.015, 7);
  });

  it("takes the base case from monthly history, and adds the analyst's load", () => {
    const months = [1, 3].map((defaults) => ({
      date: `2025-0${defaults}-28`,
      openingBalance: 1000,
      defaults,
    }));
    const needed = aaaFor(
      { pool: { annualDefaultRate: undefined } },
      history({ months }),
      adjusted({ stressAddOns: { other: 1 } }),
    );
    expect(needed).toBeCloseTo(6 * (1 - 0.998 ** 12), 7);
  });

  it('adds the most that the servicer can be holding', () => {
    const pool = { termMonths: 10, amortisation: 'level', annualDefaultRate: 0 };
    const servicing = { servicer: party('Aoba Credit', 'AAA'), backupProcedure: true };
    const noFloors = event('parameters.adopted', '2025-01-01', {
      methodology: 'jcr-sf',
      version: 'no-floors',
      overrides: {
        leastDefaultRate: { annual: 0, ofCurve: 0 },
        largestObligors: { AAA: 0, AA: 0, A: 0, BBB: 0, BB: 0, B: 0, CCC: 0 },
      },
    });
    expect(aaaFor({ pool, servicing }, noFloors)).toBeCloseTo(0.1, 7);
    expect(aaaFor({ pool, servicing: { ...servicing, holdingDays: 45 } }, noFloors)).toBeCloseTo(0.15, 7);
    expect(aaaFor({ pool, servicing: { ...servicing, collectionsPrepaid: true } }, noFloors)).toBe(0);
  });

  it('shows sensitivity, except for a product of under a year', () => {
    // 3% of defaults: 10% covers a multiple of 3.33, 8% one of 2.67, and 5% one of 1.67.
    expect(rowsOf(receivables({}), 'sensitivity').at(-1)).toEqual({
      change: 'Defaults × 1.5',
      'tranche:A': 'A+',
      'tranche:B': 'BBB+',
      'tranche:C': 'BB-',
    });
    expect(rowsOf(receivables({ pool: { termMonths: 11 } }), 'sensitivity')).toEqual([]);
  });
});

describe('the CDO approach', () => {
  const names = loans(40, (index) => ({
    obligor: `Corporate ${index}`,
    pd: undefined,
    ratings: [{ rating: 'BBB' }],
    termMonths: 36,
  }));

  it("follows a borrower's downgrade and its default", () => {
    const before = alone(names);
    const downgrades = [0, 1, 2, 3].map((index) => rated(`Corporate ${index}`, 'B', '2026-02-02'));
    expect(before.metrics.baseDefaultRate).toBeCloseTo(2.153 / 170.659, 10);
    expect(requiredOf(alone(names, ...downgrades)).A).toBeGreaterThan(requiredOf(before).A ?? NaN);
    expect(requiredOf(alone(names, rated('Corporate 0', 'D', '2026-02-02'))).CCC).toBeCloseTo(1 / 40, 7);
  });

  it('gives a single obligor its own rating', () => {
    const terms = jcrTerms({ tranches: tranches(1000), legal: { obligorPerfection: true } });
    const one = tape(loans(1, () => ({ pd: undefined, ratings: [{ rating: 'A' }] })));
    expect(assessDealOf([terms, one]).outcome).toBe('A');
  });

  it('asks for a tape when the terms describe a small pool', () => {
    expect(receivables({ pool: { obligorCount: 200 } })).toMatchObject({
      status: 'insufficient-data',
      missing: [expect.stringContaining('loan tape')],
    });
  });
});

describe('real estate', () => {
  // Worth 600 + 400.
  const properties = [
    { name: 'Aoba Tower', netCashFlow: 24, capRate: 0.04 },
    { name: 'Kaede Depot', netCashFlow: 20, capRate: 0.05 },
  ];
  const cmbs = (terms: object, ...more: DomainEvent[]) =>
    assessDealOf([
      jcrTerms({ product: 'real-estate', properties, tranches: tranches(400, 160, 80), ...terms }),
      ...more,
    ]);

  it('rates each tranche by its LTV', () => {
    const assessment = cmbs({});
    expect(assessment.metrics).toMatchObject({ value: 1000, ltv: 0.64 });
    expect(outcomesIn(assessment)).toEqual(['AAA', 'A', 'BBB']);
    expect(assessment.tranches?.[0]?.metrics.dscr).toBeCloseTo(44 / 12, 9);
    expect(assessment.headroom[0]).toMatchObject({
      metric: 'ltv',
      threshold: 0.4,
      distance: 0,
      outcomeIfCrossed: 'AA+',
    });
  });

  it('holds a tranche to its cover where that is the weaker', () => {
    expect(cmbs({ tranches: tranches({ balance: 400, coupon: 44 / 400 / 1.61 }) }).outcome).toBe('A');
  });

  it('revalues on lower reported cash flow, and tests the covenant', () => {
    const assessment = cmbs(
      { triggers: [{ metric: 'ltv', limit: 0.75 }] },
      report({ netCashFlow: 35.2 }, '2026-03-31'),
    );
    expect(assessment.metrics.ltv).toBeCloseTo(0.8, 9);
    expect(outcomesIn(assessment)).toEqual(['AA-', 'BB', 'B']);
    expect(concernsIn(assessment)).toEqual(['performance', 'covenant-breach']);
    expect(cmbs({}, report({ netCashFlow: 60 }, '2026-03-31')).metrics.value).toBe(1000);
  });

  it("is tied to its sponsor when it is not remote from the sponsor's bankruptcy", () => {
    const terms = { sponsor: party('Aoba Estates', 'A+'), legal: { separateCapital: false } };
    expect(cmbs(terms).outcome).toBe('A+');
    expect(cmbs(terms, rated('Aoba Estates', 'BB', '2026-02-02')).outcome).toBe('BB');
  });
});

describe('products that take their result from elsewhere', () => {
  const repack = jcrTerms({
    product: 'repackaged',
    tranches: tranches(100),
    creditLinks: [party('Aoba Electric', 'AA')],
    swap: { counterparty: party('Harbor Markets', 'A+') },
  });

  it('follows the weakest link', () => {
    expect(assessDealOf([repack]).outcome).toBe('A+');
    expect(assessDealOf([repack, rated('Aoba Electric', 'BBB', '2026-02-02')]).outcome).toBe('BBB');
    expect(assessDealOf([repack, rated('Harbor Markets', 'A-', '2026-02-02')]).outcome).toBe('A-');
    // After a withdrawal, the lower of the last rating and the BB that an unrated party takes.
    const withdrawn = rated('Aoba Electric', 'WR', '2026-03-02');
    expect(assessDealOf([repack, withdrawn]).outcome).toBe('BB');
    expect(assessDealOf([repack, rated('Aoba Electric', 'B', '2026-02-02'), withdrawn]).outcome).toBe('B');
  });

  it("needs the analyst's result for project finance, and still applies caps and covenants", () => {
    const terms = jcrTerms({
      product: 'project-finance',
      country: 'TH',
      tranches: tranches({ balance: 100, coupon: 0.05 }),
      triggers: [{ metric: 'dscr', limit: 1.2 }],
    });
    expect(assessDealOf([terms])).toMatchObject({
      status: 'insufficient-data',
      missing: [expect.stringContaining('quantitativeResults')],
    });
    const result = adjusted({ quantitativeResults: { A: 'A' } });
    const assessment = assessDealOf([
      terms,
      result,
      rated('Thailand', 'A-'),
      report({ netCashFlow: 5.5 }, '2026-06-30'),
    ]);
    expect(assessment.outcome).toBe('A-');
    expect(concernsIn(assessment)).toEqual(['covenant-breach']);
  });
});

describe('caps', () => {
  const originators = [party('Aoba Credit', 'A-')];
  const limitOf = (assessment: ReturnType<typeof receivables>) => [
    assessment.outcome,
    assessment.tranches?.[0]?.metrics.limitedBy,
  ];

  it.each([
    'trueSale',
    'noAvoidance',
    'perfection',
    'obligorPerfection',
    'restrictedBusiness',
    'independentDirectors',
    'separateCapital',
    'nonPetition',
  ])('caps at the originator when %s fails, and names the test', (test) => {
    const assessment = receivables({ originators, legal: { [test]: false } });
    expect(outcomesIn(assessment)).toEqual(['A-', 'A-', 'BBB']);
    expect(rowsOf(assessment, 'caps').filter(({ cap }) => cap)).toMatchObject([
      { test: limitOf(assessment)[1], cap: 'A-' },
    ]);
    expect(receivables({ originators, legal: { [test]: true } }).outcome).toBe('AAA');
  });

  it('needs backup servicing, and a reserve that lasts until the handover', () => {
    const servicing = { servicer: party('Aoba Credit', 'A-'), collectionsPrepaid: true, handoverMonths: 6 };
    const backed = {
      servicing: { ...servicing, backupServicer: { name: 'Kaede Servicing' } },
      tranches: tranches({ balance: 800, coupon: 0.02 }),
    };
    expect(limitOf(receivables({ servicing }))).toEqual(['A-', 'Backup servicing']);
    expect(limitOf(receivables({ ...backed, cashReserve: 7.9 }))).toEqual(['A-', 'Cash reserve']);
    expect(limitOf(receivables({ ...backed, cashReserve: 8 }))).toEqual(['AAA', null]);
  });

  it('caps at the sovereign unless the analyst lifts it, and at the country ceiling in a foreign currency', () => {
    const [sovereign, lift] = [
      rated('Government of Thailand', 'A-'),
      adjusted({ notchesAboveSovereign: 3, countryCeiling: 'A+' }),
    ];
    expect(limitOf(receivables({ country: 'TH' }, sovereign))).toEqual(['A-', 'Sovereign']);
    expect(limitOf(receivables({ country: 'TH' }, sovereign, lift))).toEqual(['AA-', 'Sovereign']);
    expect(limitOf(receivables({ country: 'TH', foreignCurrency: true }, sovereign, lift))).toEqual([
      'A+',
      'Country ceiling',
    ]);
    const watched = receivables({ country: 'TH' }, rated('Thailand', 'A-', '2026-01-05', 'negative'));
    expect(watched.watchScenarios).toMatchObject([{ outcomes: { A: 'BBB+' } }]);
  });

  it("takes the analyst's view of market risk, and qualitative notches", () => {
    expect(limitOf(receivables({}, adjusted({ marketRiskCap: 'A' })))).toEqual(['A', 'Market risk']);
    expect(receivables({}, adjusted({ marketRiskCap: 'unratable' })).outcome).toBeNull();
    expect(
      receivables({}, adjusted({ marketRiskCap: 'A' }), adjusted({ marketRiskCap: null }, '2026-02-02'))
        .outcome,
    ).toBe('AAA');
    expect(outcomesIn(receivables({}, adjusted({ qualitativeNotches: 1 })))).toEqual(['AA+', 'AA-', 'BBB-']);
  });
});

describe('5(4) and 5(5). what a tranche has promised', () => {
  const paying = (change: object, index: number) =>
    report(
      {
        poolBalance: 1000,
        cumulativeDefaults: 0,
        tranches: [800, 50].map((balance, place) => ({
          trancheId: 'AB'[place],
          balance,
          ...(place === index && change),
        })),
      },
      '2026-01-31',
    );
  const deferrable = tranches({ balance: 800, deferrable: true }, { balance: 50, deferrable: true });

  it('takes unpaid interest as a default only where it may not be deferred', () => {
    const unpaid = { interestShortfall: 1 };
    expect(outcomesIn(receivables({ tranches: tranches(800, 50) }, paying(unpaid, 1)))).toEqual(['AAA', 'D']);
    expect(
      outcomesIn(receivables({ tranches: deferrable, publiclyOffered: true }, paying(unpaid, 1))),
    ).toEqual(['AAA', 'AAA']);
    expect(receivables({ tranches: deferrable }, paying(unpaid, 0)).outcome).toBe('AAA');
    expect(receivables({ tranches: deferrable, publiclyOffered: true }, paying(unpaid, 0)).outcome).toBe('D');
  });

  it('takes a write-down as a default, and a reduction for negative interest as none', () => {
    expect(
      outcomesIn(receivables({ tranches: deferrable }, paying({ balance: 0, writeDown: 50 }, 1))),
    ).toEqual(['AAA', 'D']);
    expect(
      outcomesIn(
        receivables({ tranches: deferrable }, paying({ balance: 49, negativeInterestReduction: 1 }, 1)),
      ),
    ).toEqual(['AAA', 'AAA']);
  });

  it('says what each rating addresses, and keeps a notional out of the stack', () => {
    const stack = tranches(
      900,
      { balance: 900, pays: 'interest-only', coupon: 0.001 },
      { balance: 20, pays: 'principal-only' },
    );
    const assessment = receivables({ tranches: stack });
    expect(assessment.tranches?.map(({ outcome, metrics }) => [outcome, metrics.addresses])).toEqual([
      ['AAA', 'principal and timely interest'],
      ['AAA', 'interest only'],
      ['AA', 'principal only'],
    ]);
  });
});
