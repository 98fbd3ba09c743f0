import type { DomainEvent, Loan } from '@notchwatch/events';
import { describe, expect, it } from 'vitest';
import {
  adjusted,
  assessDealOf,
  concernsIn,
  event,
  loans,
  outcomesIn,
  party,
  rated,
  report,
  requiredOf,
  riTerms,
  rowsOf,
  tape,
  tranches,
} from '../deals/testing.ts';

const alone = (pool: Loan[], ...more: DomainEvent[]) =>
  assessDealOf([tape(pool), ...more], undefined, 'ri-sme-cdo');
const categories = (required: Record<string, number>) =>
  ['AAA', 'AA', 'A', 'BBB'].map((rating) => required[rating]);
const closeTo = (...values: number[]) => values.map((value) => expect.closeTo(value, 8) as number);

/** Alone, this pool gives AAA 80, AA 4, A 4 and subordinated 12. */
const FOUR_PERCENT = loans(400, () => ({ pd: 0.04 }));
const withTerms = (terms: object, ...more: DomainEvent[]) =>
  assessDealOf([riTerms(terms), tape(FOUR_PERCENT), ...more]);

describe('1. the choice of approach', () => {
  it.each([
    [99, 'small-pool'],
    [100, 'medium-pool'],
    [299, 'medium-pool'],
    [300, 'large-pool'],
    [301, 'large-pool'],
  ])('takes %i obligors as a %s', (count, approach) => {
    expect(alone(loans(count)).metrics.approach).toBe(approach);
  });

  it.each([
    [4, 'large-pool'],
    [4.001, 'medium-pool'],
  ])('takes a largest obligor of %f beside 396 of 1 as a %s', (largest, approach) => {
    const pool = loans(397, (index) => ({ balance: index === 0 ? largest * 0.1 : 0.1 }));
    expect(alone(pool).metrics.approach).toBe(approach);
  });

  it('counts the loans of one obligor, and of one family, once', () => {
    const same = loans(300, (index) => (index === 1 ? { obligor: 'BORROWER 1, Inc.' } : {}));
    const family = loans(300, (index) => (index < 3 ? { parent: 'Aoba Holdings' } : {}));
    expect(alone(same).metrics).toMatchObject({ obligorCount: 299, approach: 'medium-pool' });
    expect(alone(family).metrics).toMatchObject({ obligorCount: 298, largestObligorShare: 0.01 });
  });
});

describe('1.1. a large pool', () => {
  it('needs 10%, 8%, 6% and 5% for 400 equal one-year loans at a PD of 2%', () => {
    const assessment = alone(loans(400));
    expect(categories(requiredOf(assessment))).toEqual([0.1, 0.08, 0.06, 0.05]);
    expect(requiredOf(assessment)['AA+']).toBe(0.09);
    expect(assessment).toMatchObject({ status: 'scored', outcome: null, warnings: [] });
    expect(assessment.assumedParameters).toContain('lowerStressMultiples');
    expect(assessment.assumedParameters).not.toContain('stressMultiples');
  });

  it('compounds the PD over the term, and takes off recoveries', () => {
    const assessment = assessDealOf([
      riTerms({ pool: { recoveryRate: 0.3 } }),
      tape(loans(400, () => ({ termMonths: 36 }))),
    ]);
    expect(requiredOf(assessment).AAA).toBeCloseTo(5 * (1 - 0.98 ** 3) * 0.7, 10);
  });

  it('counts only what an amortising loan still owes', () => {
    const hazard = 1 - 0.98 ** (1 / 12);
    const pool = tape(loans(400, () => ({ termMonths: 2 })));
    const assessment = assessDealOf([riTerms({ pool: { amortisation: 'level' } }), pool]);
    expect(requiredOf(assessment).AAA).toBeCloseTo(5 * (hazard + 0.5 * (1 - hazard) * hazard), 10);
  });

  it("takes a rating's default rate where there is no PD", () => {
    const pool = loans(400, () => ({ pd: undefined, ratings: [{ rating: 'A' }], termMonths: 36 }));
    expect(requiredOf(alone(pool)).AAA).toBeCloseTo(5 / 170.659, 10);
  });

  it.each<[string, (index: number) => Partial<Loan>, number]>([
    ['one region, however typed', (index) => ({ region: ['Kinki', 'KINKI.', 'Ｋｉｎｋｉ'][index % 3] }), 1],
    ['three quarters in one region', (index) => (index % 4 ? { region: 'Kinki' } : { region: 'Kanto' }), 0.5],
    ['one industry', () => ({ industry: 'Retail' }), 1.5],
    ['half with a weak main bank', (index) => ({ mainBank: index % 2 ? 'Weak Bank' : 'Sound Bank' }), 0.5],
    ['a quarter to refinance', (index) => ({ refinanceRisk: index % 4 === 0 }), 0.25],
  ])('adds to the multiple for %s', (_, change, addOn) => {
    const required = requiredOf(
      alone(loans(400, change), rated('Weak Bank', 'BB+'), rated('Sound Bank', 'BBB-')),
    );
    expect([required.AAA, required.BBB]).toEqual(closeTo(0.02 * (5 + addOn), 0.02 * (2.5 + addOn)));
  });

  it("takes the analyst's PD adjustment, add-ons and credit for diversification", () => {
    const judgement = adjusted({
      pdAdjustment: 1.5,
      stressAddOns: { region: 0.2, other: 0.3 },
      diversificationCredit: 0.25,
    });
    expect(
      requiredOf(
        alone(
          loans(400, () => ({ region: 'Kinki' })),
          judgement,
        ),
      ).AAA,
    ).toBeCloseTo(0.03 * 5.25, 10);
  });

  it('credits half of the excess spread on surviving loans, if it is trapped, and charges a shortfall in full', () => {
    const priced = (poolYield: number, trapsExcessSpread: boolean) =>
      requiredOf(
        withTerms({
          pool: { yield: poolYield },
          waterfall: { feeRate: 0.005, trapsExcessSpread },
          tranches: tranches({ balance: 800, coupon: 0.01 }),
        }),
      ).AAA;
    expect(priced(0.033, true)).toBeCloseTo(0.2 - 0.5 * 0.02 * 0.8, 10);
    expect(priced(0.033, false)).toBeCloseTo(0.2, 10);
    expect(priced(0.003, false)).toBeCloseTo(0.2 + 0.01, 10);
  });

  it('rates each tranche on an edge at the better rating, and gives its headroom', () => {
    const assessment = withTerms({ tranches: tranches(800, 40, 30, { balance: 130, rated: false }) });
    expect(outcomesIn(assessment)).toEqual(['AAA', 'AA', 'A']);
    expect(assessment.headroom.filter(({ trancheId }) => trancheId === 'C')).toMatchObject([
      {
        metric: 'enhancement',
        value: 0.13,
        threshold: 0.12,
        distance: expect.closeTo(0.01) as number,
        margin: expect.closeTo(0.75) as number,
        outcomeIfCrossed: 'A-',
      },
      {
        metric: 'breakEvenDefaultRate',
        value: expect.closeTo(0.13, 7) as number,
        threshold: expect.closeTo(0.12) as number,
      },
    ]);
    expect(
      rowsOf(assessment, 'tranches').map(({ attachment, detachment }) => [attachment, detachment]),
    ).toEqual([
      [0.2, 1],
      [0.16, 0.2],
      [0.13, 0.16],
      [0, 0.13],
    ]);
    expect(outcomesIn(withTerms({ tranches: tranches(800.01) }))).toEqual(['AA+']);
  });
});

describe('1.2 and 1.3. smaller pools', () => {
  it('matches the binomial when the obligors are independent', () => {
    const independent = event('parameters.adopted', '2025-01-01', {
      methodology: 'ri-sme-cdo',
      version: 'test',
      overrides: { corporateCorrelation: { within: 0, between: 0 } },
    });
    const assessment = assessDealOf([
      riTerms({ pool: { borrowers: 'corporate' } }),
      tape(loans(50)),
      independent,
    ]);
    const exceeded = (defaults: number) => {
      let [term, rest] = [0.98 ** 50, 1];
      for (let count = 0; count <= defaults; term *= ((50 - count) / ++count) * (0.02 / 0.98)) rest -= term;
      return rest;
    };
    for (const [rating, score] of [
      ['AAA', 0.043],
      ['A', 1],
      ['BBB', 2.153],
      ['BB', 18.246],
    ] as const) {
      const allowed = 1 - (1 - score / 170.659) ** (1 / 3);
      const defaults = Array.from({ length: 50 }, (_, count) => count).find(
        (count) => exceeded(count) <= allowed,
      );
      expect(requiredOf(assessment)[rating]).toBeCloseTo((defaults ?? NaN) / 50, 10);
    }
  });

  it('takes the larger of the two results for a medium pool', () => {
    const asSmall = event('parameters.adopted', '2025-01-01', {
      methodology: 'ri-sme-cdo',
      version: 'test',
      overrides: { smallPoolObligors: 250 },
    });
    const [risky, safe] = [loans(200, () => ({ pd: 0.1 })), loans(200, () => ({ pd: 0.005 }))];
    expect(requiredOf(alone(risky, asSmall)).AAA).toBeLessThan(5 * 0.1);
    expect(requiredOf(alone(risky)).AAA).toBeCloseTo(5 * 0.1, 10);
    expect(requiredOf(alone(safe, asSmall)).AAA).toBeGreaterThan(5 * 0.005);
    expect(requiredOf(alone(safe)).AAA).toBe(requiredOf(alone(safe, asSmall)).AAA);
  });

  it('gives the same result for the loans in any order, and explains the tail', () => {
    const pool = loans(60, (index) => ({ balance: index === 7 ? 200 : 5 + (index % 11) }));
    const assessment = alone(pool);
    expect(requiredOf(alone(pool.toReversed()))).toEqual(requiredOf(assessment));
    expect(assessment.seed).toBe(1);
    expect(rowsOf(assessment, 'tail-contributions')[0]?.obligor).toBe('Borrower 8');
    const chances = rowsOf(assessment, 'loss-distribution').map(({ exceedance }) => exceedance as number);
    expect(chances).toEqual(chances.toSorted((a, b) => b - a));
  });
});

describe('2. guarantees', () => {
  const guarantor = party('Minato Guarantee', 'AA');

  it('gives AAA 80, AA 12, A 2 and subordinated 6 with half guaranteed by an AA guarantor', () => {
    const assessment = withTerms({ guarantee: { guarantor, share: 0.5 }, tranches: tranches(800, 120, 20) });
    expect(categories(requiredOf(assessment)).slice(0, 3)).toEqual([0.2, 0.08, 0.06]);
    expect(outcomesIn(assessment)).toEqual(['AAA', 'AA', 'A']);
  });

  it("gives the guarantor's rating to all that the pool cannot lift above it, and follows its downgrade", () => {
    const terms = {
      guarantee: { guarantor: { name: 'Minato Guarantee' }, share: 1 },
      tranches: tranches(800, 200),
    };
    const first = rated('Minato Guarantee', 'AA+', '2025-01-06', 'negative');
    const before = withTerms(terms, first);
    expect(outcomesIn(before)).toEqual(['AAA', 'AA+']);
    expect(before.watchScenarios).toMatchObject([
      { name: 'Minato Guarantee', outcomes: { A: 'AAA', B: 'AA' } },
    ]);
    expect(outcomesIn(withTerms(terms, first, rated('MINATO GUARANTEE', 'A-', '2026-03-02')))).toEqual([
      'AAA',
      'A-',
    ]);
  });

  it('finds no danger in a fully guaranteed tranche that has no enhancement, even if rounding leaves it short', () => {
    const terms = (junior: number) => ({
      guarantee: { guarantor, share: 1, refusalRate: 0 },
      tranches: tranches(800, junior),
    });
    const assessment = withTerms(terms(200.01));
    expect(outcomesIn(assessment)).toEqual(['AAA', 'AA']);
    expect(assessment.headroom.find(({ trancheId }) => trancheId === 'B')?.margin).toBe(1);
    expect(assessment.warnings.map(({ code }) => code)).toEqual(['no-legal-maturity']);
    expect(concernsIn(withTerms(terms(205)))).toEqual(['performance']);
  });

  it('gives no credit to a guarantor whose rating is withdrawn, and says so', () => {
    const assessment = withTerms(
      { guarantee: { guarantor, share: 1 }, tranches: tranches(800, 200) },
      rated('Minato Guarantee', 'WR', '2026-03-02'),
    );
    expect(outcomesIn(assessment)).toEqual(['AAA', 'CC']);
    expect(concernsIn(assessment)).toEqual(['data-quality']);
  });

  it('under joint support, lets a pool reach AAA with a lower rating of its own', () => {
    const jointly = (jointSupportCorrelation: number) =>
      requiredOf(
        withTerms(
          { guarantee: { guarantor, share: 1, jointSupport: true } },
          event('parameters.adopted', '2025-01-01', {
            methodology: 'ri-sme-cdo',
            version: 'test',
            overrides: { jointSupportCorrelation },
          }),
        ),
      ).AAA ?? NaN;
    // Independent: over a year, AAA allows 0.0084% and AA fails 0.064%, so the pool may fail 13.1%. B fails 12.7%, B- 17.1%.
    expect(jointly(0)).toBeCloseTo(0.04 * 1.25, 10);
    expect(jointly(0.5)).toBeGreaterThan(jointly(0));
    expect(jointly(0.9)).toBeGreaterThan(jointly(0.5));
    expect(jointly(0.9)).toBeLessThanOrEqual(0.2);
  });

  it('2.2.2. asks more when junior classes are redeemed early, and less again with a trigger to stop that', () => {
    const pool = tape(loans(400, () => ({ termMonths: 48 })));
    const need = (terms: object) =>
      requiredOf(
        assessDealOf([
          riTerms({ pool: { amortisation: 'level' }, tranches: tranches(750, 100), ...terms }),
          pool,
        ]),
      ).AAA ?? NaN;
    const waterfall = { principal: 'pro-rata' };
    const stopped = need({
      waterfall,
      triggers: [{ metric: 'cumulative-default-rate', limit: 0.02, switchesTo: 'sequential' }],
    });
    expect(stopped).toBeGreaterThan(need({}));
    expect(need({ waterfall })).toBeGreaterThan(stopped);
  });
});

describe('3. several originators', () => {
  const BANKS = ['Aoba Bank', 'Kaede Bank', 'Tsubaki Bank'];
  const poolOf = (count: number) =>
    loans(count, (index) => ({ originator: BANKS[index % 3], balance: 1000 / count }));
  const shared = (pool: Loan[], pieces: number[]) =>
    assessDealOf([
      riTerms({
        originators: BANKS.map((name) => ({ name })),
        tranches: tranches(
          700,
          300 - pieces.reduce((a, b) => a + b),
          ...pieces.map((balance, index) => ({ balance, originator: BANKS[index] })),
        ),
      }),
      tape(pool),
    ]);

  it.each([90, 330])('needs more than one merged pool of %i, and less than the separate pools', (count) => {
    const pool = poolOf(count);
    const separately = BANKS.map((bank) =>
      requiredOf(alone(pool.filter(({ originator }) => originator === bank))),
    );
    const [merged, actual] = [requiredOf(alone(pool)), requiredOf(shared(pool, [30, 30, 30]))];
    for (const rating of ['AAA', 'AA', 'A', 'BBB']) {
      expect(actual[rating]).toBeGreaterThanOrEqual(merged[rating] ?? NaN);
      expect(actual[rating]).toBeLessThanOrEqual(
        separately.reduce((sum, one) => sum + (one[rating] ?? NaN) / 3, 1e-9),
      );
    }
    expect(actual.BBB).toBeGreaterThan(merged.BBB ?? NaN);
  });

  it("does not let one originator's piece cover another's losses", () => {
    const [even, lopsided] = [shared(poolOf(330), [40, 40, 40]), shared(poolOf(330), [118, 1, 1])];
    expect(requiredOf(lopsided).AAA).toBeGreaterThan(requiredOf(even).AAA ?? NaN);
    expect(outcomesIn(lopsided)[1]).toBe('CC');
    expect(outcomesIn(even)[1]).toMatch(/^(A|BBB)/);
    expect(rowsOf(even, 'originators')).toHaveLength(3);
  });

  it('refuses a loan from an originator that the terms do not name', () => {
    const pool = loans(90, (index) => ({ originator: index === 4 ? 'Other Bank' : BANKS[index % 3] }));
    expect(shared(pool, [30, 30, 30])).toMatchObject({
      status: 'refused',
      missing: [expect.stringMatching(/^originator .*Borrower 5.*Other Bank/)],
    });
  });
});

describe('4. structural issues', () => {
  const level = { amortisation: 'level' };
  const extra = (terms: object, ...more: DomainEvent[]) => {
    const [plain, changed] = [withTerms({ pool: level }), withTerms({ pool: level, ...terms }, ...more)].map(
      requiredOf,
    );
    return categories(changed ?? {}).map(
      (required, index) => (required ?? NaN) - (categories(plain ?? {})[index] ?? NaN),
    );
  };

  it('4.1. sets dilution aside', () => {
    expect(extra({ dilution: 0.015 })).toEqual(closeTo(0.015, 0.015, 0.015, 0.015));
  });

  it('4.2. charges a mismatch above the rating of a swap counterparty that has no trigger', () => {
    const cost = (0.5 * 0.02 * 6.5) / 12;
    const counterparty = party('Harbor Markets', 'A');
    expect(extra({ interestMismatch: 0.5 })).toEqual(closeTo(cost, cost, cost, cost));
    expect(extra({ interestMismatch: 0.5, swap: { counterparty } })).toEqual(closeTo(cost, cost, 0, 0));
    expect(extra({ interestMismatch: 0.5, swap: { counterparty, ratingTrigger: 'A' } })).toEqual(
      closeTo(0, 0, 0, 0),
    );
  });

  it("4.3. charges a month's collections once the servicer is below its trigger", () => {
    const servicing = { servicer: party('Aoba Bank', 'A'), ratingTrigger: 'A-' };
    const downgrade = rated('Aoba Bank', 'BBB', '2026-01-10');
    const held = (1 - (withTerms({ pool: level }).metrics.baseDefaultRate as number)) / 12;
    expect(extra({ servicing })).toEqual(closeTo(0, 0, 0, 0));
    expect(extra({ servicing }, downgrade)).toEqual(closeTo(held, held, held, 0));
    expect(concernsIn(withTerms({ servicing }, downgrade))).toEqual(['covenant-breach']);
    expect(extra({ servicing: { ...servicing, collectionsPrepaid: true } }, downgrade)).toEqual(
      closeTo(0, 0, 0, 0),
    );
  });

  it('4.3. needs no trigger for an insured bank, if the reserve covers a delay', () => {
    const terms = {
      servicing: { servicer: party('Aoba Bank', 'BBB'), insuredBank: true },
      tranches: tranches({ balance: 800, coupon: 0.02 }),
    };
    expect(extra({ ...terms, cashReserve: 4 })[0]).toBeCloseTo(0, 10);
    expect(extra({ ...terms, cashReserve: 3.9 })[0]).toBeGreaterThan(0.08);
  });

  it('4.4. sets aside refused claims that no provision or buy-back covers', () => {
    const guarantee = { guarantor: party('Minato Guarantee', 'AA'), share: 1, refusalRate: 0.1 };
    const need = (terms: object) => categories(requiredOf(withTerms(terms))).slice(1);
    expect(need({ guarantee })).toEqual(closeTo(0.016, 0.012, 0.01));
    expect(need({ guarantee: { ...guarantee, refusalProvision: 12 } })).toEqual(closeTo(0.004, 0, 0));
    expect(
      need({ guarantee: { ...guarantee, originatorBuysBack: true }, originators: [party('Aoba Bank', 'A')] }),
    ).toEqual(closeTo(0.016, 0, 0));
  });

  it('counts a guaranteed claim that is awaiting payment as good up to the guarantor', () => {
    const terms = {
      guarantee: { guarantor: party('Minato Guarantee', 'AA'), share: 1 },
      tranches: tranches(700, 300),
    };
    const waiting = report({ poolBalance: 980, cumulativeDefaults: 20, defaultedBalance: 20 }, '2026-01-31');
    expect(outcomesIn(withTerms(terms, waiting))[1]).toBe('AA');
  });
});
