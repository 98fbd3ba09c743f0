import { endOfMonth, recordInMemory, type DomainEvent } from '@notchwatch/events';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { cashFlowsOf, runMethodology } from '../assess.ts';
import { indexShared, selectInputs } from '../core/facts.ts';
import {
  assessDealOf,
  CLOSING,
  event,
  history,
  party,
  rankOf,
  rated,
  report,
  requiredOf,
  tranches,
} from './testing.ts';

const METHODOLOGIES = ['jcr-sf', 'ri-sme-cdo'];
const month = (count: number) => endOfMonth(CLOSING, count);
const servicing = { servicer: party('Elm Credit', 'AAA'), collectionsPrepaid: true, backupProcedure: true };

/** One-year bullet loans of 1,000, of which 2% default: 10% at AAA. */
const terms = (methodology: string, { pool, ...more }: { pool?: object; [term: string]: unknown } = {}) =>
  event('deal.described', CLOSING, {
    subjectId: 'D1',
    methodology,
    servicing,
    tranches: tranches(850),
    pool: {
      originalBalance: 1000,
      obligorCount: 12_000,
      largestObligorShare: 0.0001,
      termMonths: 12,
      annualDefaultRate: 0.02,
      ...pool,
    },
    ...more,
  });
const aaaOf = (...events: DomainEvent[]) => requiredOf(assessDealOf(events)).AAA ?? NaN;
const codesOf = (...events: DomainEvent[]) => assessDealOf(events).warnings.map(({ code }) => code);
function inputsOf(methodology: string, ...events: DomainEvent[]) {
  const recorded = recordInMemory(events);
  const own = recorded.filter(({ data }) => 'subjectId' in data);
  return selectInputs({ subjectId: 'D1', methodology }, own, indexShared(recorded), CLOSING);
}

describe.each(METHODOLOGIES)('legal maturity under %s', (methodology) => {
  const pool = { termMonths: 48, amortisation: 'level', annualDefaultRate: 0.008 };
  const maturing = (months: number, more: object = {}) =>
    terms(methodology, { pool, cashReserve: 10, legalMaturity: month(months), ...more });

  it('fails notes that mature in six months on a four-year pool', () => {
    const assessment = assessDealOf([maturing(6)]);
    const stressed = 5 * Number(assessment.metrics.baseDefaultRate);
    expect(assessment.outcome).toBe('CC');
    expect(requiredOf(assessment).AAA).toBeCloseTo(1 - (6 / 48) * (1 - stressed), 6);
  });

  it('asks nothing more of notes that outlast the pool', () => {
    const open = requiredOf(assessDealOf([terms(methodology, { pool, cashReserve: 10 })]));
    for (const months of [48, 60]) expect(requiredOf(assessDealOf([maturing(months)]))).toEqual(open);
    expect(assessDealOf([maturing(48)]).outcome).toBe('AAA');
  });

  it('does not count on a clean-up call', () => {
    expect(aaaOf(maturing(40, { cleanUpCall: { poolFactor: 0.5 } }))).toBe(aaaOf(maturing(40)));
  });

  it("counts a facility for principal up to its provider's rating, and never against losses", () => {
    const backed = (rating: string) =>
      assessDealOf([
        maturing(6, {
          liquidityFacility: { provider: party('Quay Bank', rating), limit: 1000, coversPrincipal: true },
        }),
      ]);
    expect(backed('A+').outcome).toBe('A+');
    expect(requiredOf(backed('AAA')).AAA).toBeCloseTo(aaaOf(maturing(60)), 6);
  });
});

describe.each(METHODOLOGIES)('floating rates under %s', (methodology) => {
  // In one month 90% repays with 1% of interest. The coupon is 2% over a rate of 4%.
  const pool = { termMonths: 1, annualDefaultRate: 1 - 0.98 ** 12, yield: 0.12 };
  const floating = (note: object = {}, more: object = {}, loans: object = {}) =>
    terms(methodology, {
      pool: { ...pool, ...loans },
      referenceRate: 0.04,
      waterfall: { principal: 'fast-pay' },
      tranches: tranches({ balance: 850, margin: 0.02, ...note }),
      ...more,
    });
  const needs = (coupon: number, earned = 0.12) => 1 - (0.9 * (1 + earned / 12)) / (1 + coupon / 12);
  // R&I's formula may ask for more than the cash flow does.
  const orFormula = (needed: number, note: object = {}) =>
    methodology === 'jcr-sf'
      ? needed
      : Math.max(needed, aaaOf(floating({ margin: undefined, coupon: 0.06, ...note })));

  it('raises the coupon by 3 points at AAA, as far as its cap', () => {
    expect(aaaOf(floating())).toBeCloseTo(orFormula(needs(0.09)), 7);
    expect(aaaOf(floating({ couponCap: 0.07 }))).toBeCloseTo(orFormula(needs(0.07)), 7);
    expect(assessDealOf([floating()]).assumedParameters).toContain('rateStress');
  });

  it('lowers the yield of floating loans under fixed notes', () => {
    const fixed = floating({ margin: undefined, coupon: 0.06 }, {}, { floatingShare: 1 });
    expect(aaaOf(fixed)).toBeCloseTo(orFormula(needs(0.06, 0.09)), 7);
  });

  it("drops the stress under a swap, up to its counterparty's rating", () => {
    const swapped = (rating: string) =>
      aaaOf(floating({}, { swap: { counterparty: party('Quay Bank', rating) } }));
    expect(swapped('AAA')).toBeCloseTo(orFormula(needs(0.06)), 7);
    expect(swapped('AA')).toBe(aaaOf(floating()));
  });

  it('follows the reported rate', () => {
    const withRate = (referenceRate: number) => [floating(), report({ poolBalance: 1000, referenceRate })];
    expect(aaaOf(...withRate(0.2))).toBeCloseTo(needs(0.25), 7);
  });
});

describe.each(METHODOLOGIES)('a revolving period under %s', (methodology) => {
  const pool = { termMonths: 1, annualDefaultRate: 1 - 0.99 ** 12 };
  const revolves = (more: object = {}) =>
    terms(methodology, { pool, revolving: { until: month(5) }, ...more });
  const stop = { triggers: [{ metric: 'cumulative-default-rate', limit: 0.06, endsRevolving: true }] };

  it('stresses each generation of loans, until early amortisation', () => {
    expect(aaaOf(revolves())).toBeCloseTo(1 - 0.95 ** 6, 7);
    expect(aaaOf(revolves(stop))).toBeCloseTo(1 - 0.95 ** 2, 7);
  });

  it('does not age a pool that is still being replenished', () => {
    const curve = [6, 24].map((age) => ({ month: age, cumulativeDefaultRate: 0.03 }));
    const { metrics } = assessDealOf([
      terms(methodology, { pool: { annualDefaultRate: undefined }, revolving: { until: month(24) } }),
      history({ vintages: [{ vintage: '2020', curve }] }),
      report({ poolBalance: 1000 }, month(12)),
    ]);
    expect(metrics.remainingTermMonths).toBe(12);
    expect(metrics.baseDefaultRate).toBeGreaterThanOrEqual(0.03);
  });

  it('expects defaults of each generation of loans, and not of the first alone', () => {
    const curve = [
      { month: 12, cumulativeDefaultRate: 0.03 },
      { month: 24, cumulativeDefaultRate: 0.03 },
    ];
    const { metrics } = assessDealOf([
      terms(methodology, { pool: { annualDefaultRate: undefined }, revolving: { until: month(48) } }),
      history({ vintages: [{ vintage: '2020', curve }] }),
      report({ poolBalance: 1000, cumulativeDefaults: 90 }, month(36)),
    ]);
    expect(metrics.performsAsExpected).toBe(true);
  });

  it('warns of purchases after it has ended', () => {
    const buys = (defaults: number, count: number) =>
      report({ poolBalance: 1000, cumulativeDefaults: defaults, purchases: 990 }, month(count));
    expect(codesOf(revolves(stop), buys(10, 1), buys(70, 2))).not.toContain('purchases-after-revolving');
    expect(codesOf(revolves(stop), buys(70, 1), buys(80, 2))).toContain('purchases-after-revolving');
  });
});

describe('a liquidity facility', () => {
  const liquidityFacility = { provider: { name: 'Quay Bank' }, limit: 50, ratingTrigger: 'A' };

  it.each(METHODOLOGIES)('is owed ahead of the notes under %s', (methodology) => {
    const drawn = (liquidityDrawn: number) => [
      terms(methodology),
      report({ poolBalance: 1000, liquidityDrawn }),
    ];
    expect(aaaOf(...drawn(20)) - aaaOf(...drawn(0))).toBeCloseTo(0.02, 7);
    expect(codesOf(...drawn(20))).toContain('liquidity-drawn');
  });

  it.each(METHODOLOGIES)('has its provider watched under %s', (methodology) => {
    const ratings = [rated('Quay Bank', 'AA'), rated('Quay Bank', 'BB', month(1))];
    const { partyFalls, warnings } = assessDealOf([terms(methodology, { liquidityFacility }), ...ratings]);
    expect(partyFalls).toMatchObject([{ name: 'Quay Bank', roles: [{ role: 'liquidity provider' }] }]);
    expect(warnings).toContainEqual(
      expect.objectContaining({ code: 'rating-trigger:liquidity provider', concern: 'covenant-breach' }),
    );
  });

  it("stands in for the cash reserve during a handover, up to its provider's rating", () => {
    const outcome = (more: object) =>
      assessDealOf([
        terms('jcr-sf', {
          servicing: { ...servicing, servicer: party('Elm Credit', 'BBB') },
          tranches: tranches({ balance: 800, coupon: 0.02 }),
          ...more,
        }),
      ]).outcome;
    // Three months of interest are 4.
    const facility = (limit: number) => ({
      liquidityFacility: { provider: party('Quay Bank', 'AA'), limit },
    });
    expect([outcome({}), outcome(facility(3.9)), outcome(facility(4))]).toEqual(['BBB', 'BBB', 'AA']);
  });

  it('is named, with the other new terms, where it is not used', () => {
    const provider = party('Quay Bank', 'AA');
    expect(codesOf(terms('ri-sme-cdo', { liquidityFacility: { provider, limit: 50 } }))).toContain(
      'unused-liquidity',
    );
    const { warnings } = assessDealOf([
      terms('jcr-sf', {
        product: 'repackaged',
        creditLinks: [provider],
        referenceRate: 0.01,
        tranches: tranches({ balance: 800, margin: 0.01 }),
        liquidityFacility: { provider, limit: 50 },
        revolving: { until: month(5) },
        cleanUpCall: { poolFactor: 0.1 },
      }),
    ]);
    expect(warnings.find(({ code }) => code === 'unused-structure')?.message).toMatch(
      /revolving, cleanUpCall, liquidityFacility .* tranches\[]\.margin/,
    );
  });
});

describe('projected cash flows', () => {
  function projected(methodology: string, more: Parameters<typeof terms>[1]) {
    const flows = cashFlowsOf(inputsOf(methodology, terms(methodology, more)));
    if ('refusal' in flows) throw new Error(flows.refusal);
    return flows.projections;
  }

  it.each(METHODOLOGIES)('follow the schedule in the base case under %s', (methodology) => {
    const notes = tranches(
      { balance: 450, coupon: 0.12 },
      { balance: 150, coupon: 0.06, pariPassu: true },
      { balance: 400, rated: false },
    );
    const pool = { termMonths: 4, amortisation: 'level', yield: 0.2 };
    const all = projected(methodology, { pool, tranches: notes });
    expect(all.map(({ trancheId, scenario }) => `${trancheId} ${scenario}`)).toEqual([
      'A base',
      'A break-even',
      'B base',
      'B break-even',
      'C base',
    ]);
    const [a, , b, , c] = all;
    // The loans that do not default repay a quarter each month, and A has three quarters of its class.
    const paid = 0.75 * 250 * (1 - a!.defaultRate);
    expect(a?.months.map(({ date, principal, interest }) => [date, principal, interest])).toEqual([
      ['2026-01-31', expect.closeTo(paid, 6), expect.closeTo(4.5, 6)],
      ['2026-02-28', expect.closeTo(paid, 6), expect.closeTo((450 - paid) * 0.01, 6)],
      ['2026-03-31', expect.closeTo(450 - 2 * paid, 6), expect.closeTo((450 - 2 * paid) * 0.01, 6)],
    ]);
    expect(a).toMatchObject({ paidInFull: true, repaidOn: '2026-03-31', unpaid: 0 });
    expect(b?.months[0]?.interest).toBeCloseTo(0.75, 6);
    expect(c?.unpaid).toBeCloseTo(1000 * c!.defaultRate, 6);
  });

  it.each(METHODOLOGIES)('leave nothing to spare at the break-even under %s', (methodology) => {
    const [, even] = projected(methodology, { pool: { recoveryRate: 0.25 } });
    expect(even).toMatchObject({
      rating: 'AAA',
      paidInFull: true,
      defaultRate: expect.closeTo(0.15 / 0.75, 6),
    });
    const sumOf = (key: 'poolPrincipal' | 'recoveries' | 'principal') =>
      even!.months.reduce((sum, row) => sum + row[key], 0);
    expect([sumOf('principal'), sumOf('poolPrincipal') + sumOf('recoveries')]).toEqual([
      expect.closeTo(850, 3),
      expect.closeTo(850, 3),
    ]);
  });

  it('stop at the legal maturity, and show a clean-up call apart', () => {
    const pool = { termMonths: 10, amortisation: 'level' };
    const [late] = projected('jcr-sf', { pool, legalMaturity: month(2) });
    expect(late).toMatchObject({
      paidInFull: false,
      unpaid: expect.closeTo(850 - 200 * (1 - late!.defaultRate), 6),
    });
    const repaidOn = projected('jcr-sf', { pool, cleanUpCall: { poolFactor: 0.35 } }).map((one) => [
      one.scenario,
      one.repaidOn,
    ]);
    expect(repaidOn).toEqual([
      ['base', month(9)],
      ['break-even', month(10)],
      ['called', month(7)],
    ]);
  });

  it('say why there are none', () => {
    const note = terms('jcr-sf', { product: 'repackaged', creditLinks: [party('Quay Bank', 'AA')] });
    expect(cashFlowsOf(inputsOf('jcr-sf', note))).toEqual({
      refusal: expect.stringMatching(/only for a deal with a pool/),
    });
  });
});

describe('in any structure', () => {
  const between = (min: number, max: number) =>
    fc.integer({ min: 0, max: 100 }).map((step) => min + ((max - min) * step) / 100);
  const perhaps = <const Value>(...values: Value[]) =>
    fc.constantFrom<Value | undefined>(undefined, ...values);
  const deals = fc.record({
    methodology: fc.constantFrom(...METHODOLOGIES),
    pool: fc.record({
      annualDefaultRate: between(0.005, 0.04),
      termMonths: fc.integer({ min: 3, max: 18 }),
      amortisation: fc.constantFrom('level', 'annuity', 'bullet'),
      yield: between(0.03, 0.1),
      floatingShare: perhaps(0.5, 1),
      recoveryRate: between(0, 0.6),
      recoveryLagMonths: fc.nat(4),
      delinquencyRate: between(0, 0.02),
    }),
    waterfall: fc.record({
      principal: fc.constantFrom('sequential', 'pro-rata', 'fast-pay'),
      redemption: perhaps('bullet'),
      trapsExcessSpread: fc.boolean(),
    }),
    revolving: perhaps({ until: month(3) }),
    liquidityFacility: perhaps(
      { provider: party('Quay Bank', 'AA'), limit: 10 },
      { provider: party('Quay Bank', 'AA'), limit: 200, coversPrincipal: true },
    ),
    triggers: perhaps(
      [{ metric: 'cumulative-default-rate', limit: 0.02, switchesTo: 'fast-pay' }],
      [{ metric: 'delinquency-rate', limit: 0.03, averagePeriods: 3, switchesTo: 'sequential' }],
      [{ metric: 'principal-coverage', trancheId: 'A', limit: 1.1, divertsInterest: true }],
    ),
    senior: between(780, 930),
    couponCap: perhaps(0.03),
    maturity: fc.integer({ min: 10, max: 26 }),
    stress: fc.constant(0.03),
  });
  type Generated = typeof deals extends fc.Arbitrary<infer Value> ? Value : never;

  function ranksOf({ methodology, senior, couponCap, maturity, stress, ...more }: Generated): number[] {
    const notes = tranches(
      { balance: senior, margin: 0.005, couponCap },
      { balance: 40, coupon: 0.04, deferrable: true },
    );
    const scales = { AAA: 6, AA: 5, A: 4, BBB: 3, BB: 2, B: 1, CCC: 0 };
    const rateStress = Object.fromEntries(
      Object.entries(scales).map(([grade, sixths]) => [grade, (stress * sixths) / 6]),
    );
    const result = runMethodology(
      inputsOf(
        methodology,
        terms(methodology, {
          ...more,
          referenceRate: 0.01,
          tranches: notes,
          legalMaturity: month(maturity),
          cashReserve: 15,
        }),
        event('parameters.adopted', '2025-01-01', {
          methodology,
          version: 'test',
          overrides: { rateStress },
        }),
      ),
    );
    return (result.tranches ?? []).map(({ outcome }) => rankOf(outcome));
  }

  it('an earlier maturity, a higher rate stress and less enhancement never improve a class', () => {
    const falls = [0, 0, 0];
    fc.assert(
      fc.property(deals, fc.integer({ min: 1, max: 7 }), (deal, step) => {
        const before = ranksOf(deal);
        const changes = [
          { maturity: deal.maturity - step },
          { stress: 0.03 + step / 50 },
          { senior: deal.senior + 4 * step },
        ];
        changes.forEach((change, index) => {
          const after = ranksOf({ ...deal, ...change });
          after.forEach((rank, place) =>
            expect(rank, JSON.stringify(change)).toBeGreaterThanOrEqual(before[place]!),
          );
          falls[index]! += Number(after.some((rank, place) => rank > before[place]!));
        });
      }),
      { seed: 1, numRuns: 30 },
    );
    expect(Math.min(...falls)).toBeGreaterThan(3);
  });
});
