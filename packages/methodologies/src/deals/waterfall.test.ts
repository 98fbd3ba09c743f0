import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { PoolScenario } from './collections.ts';
import { ledgerOf } from './ledger.ts';
import { flowsOf } from './scenarios.ts';
import type { ProjectedTrigger, Structure } from './structure.ts';
import { TriggerState } from './trigger-state.ts';
import { paysThrough, Waterfall } from './waterfall.ts';

const sum = (values: Iterable<number>) => [...values].reduce((a, b) => a + b, 0);
const even = (months: number) => Array.from({ length: months }, () => 1 / months);
const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 10) as number);

const POOL: PoolScenario = {
  performing: 1,
  defaulted: 0,
  schedule: even(4),
  defaultRate: 0,
  timing: [1],
  yield: 0,
  prepaymentRate: 0,
  recoveryRate: 0,
  recoveryLagMonths: 0,
  delinquencyRate: 0,
  delinquencyMonths: 0,
};
const NO_FACILITY = { limit: 0, drawn: 0, rate: 0, months: Infinity, coversPrincipal: false };
const note = (balance: number, coupon = 0, timely = 1) => ({
  balance,
  interest: balance * coupon,
  timelyInterest: balance * coupon * timely,
});
const PLAIN: Structure = {
  classes: [note(0.8), note(0.2)],
  cashReserve: 0,
  principalCash: 0,
  feeRate: 0,
  principal: 'sequential',
  bullet: false,
  trapsExcessSpread: false,
  monthsToMaturity: Infinity,
  revolvingMonths: 0,
  facility: NO_FACILITY,
  triggers: [],
  defaultsSoFar: 0,
  originalBalance: 1,
  priced: true,
};
const projected = (trigger: TriggerState['trigger'], rank = 0): ProjectedTrigger => ({
  state: new TriggerState(trigger),
  label: trigger.metric,
  rank,
  reported: NaN,
  limitIn: () => trigger.limit,
});

function run(pool: Partial<PoolScenario>, terms: Partial<Structure>, poolBelow = 0) {
  const structure = { ...PLAIN, ...terms };
  const flows = flowsOf({ ...POOL, ...pool }, 0, structure.revolvingMonths > 0);
  const ledger = ledgerOf({ flows, structure }, { poolBelow, rank: 1 });
  return {
    ...ledger,
    owed: (rank: number) => ledger.entries.map(({ classes }) => classes[rank]!.owed),
    pays: (rank: number) => paysThrough(flows, structure, rank),
  };
}

describe('a revolving period', () => {
  // One-month loans, of which 2% default each time that they are bought.
  const monthly = { schedule: [1], defaultRate: 0.02 };

  it('loses on each generation of loans', () => {
    const { waterfall, owed } = run(monthly, { revolvingMonths: 3 });
    expect(waterfall.purchases).toBeCloseTo(0.98 + 0.98 ** 2 + 0.98 ** 3, 10);
    expect(owed(0).slice(0, 4)).toEqual(near(0.8, 0.8, 0.8, 0));
    expect(owed(1).at(-1)).toBeCloseTo(1 - 0.98 ** 4, 10);
  });

  it('ends for good when its trigger is breached', () => {
    // Defaults are 2% after a month and 3.96% after two.
    const triggers = [projected({ metric: 'cumulative-default-rate', limit: 0.03, endsRevolving: true })];
    expect(run(monthly, { revolvingMonths: 12, triggers }).owed(1).at(-1)).toBeCloseTo(1 - 0.98 ** 2, 10);
  });

  it('runs on through a grace period', () => {
    const trigger = { metric: 'default-rate', limit: 0.2, gracePeriods: 2, endsRevolving: true } as const;
    const { owed } = run(monthly, { revolvingMonths: 12, triggers: [projected(trigger)] });
    expect(owed(1).at(-1)).toBeCloseTo(1 - 0.98 ** 3, 10);
  });
});

describe('triggers in a projection', () => {
  it('switch from pro rata in the month of the breach', () => {
    // Of 10% defaults, all fall in month 2. The other 90% repays 22.5% a month.
    const triggers = [
      projected({ metric: 'cumulative-default-rate', limit: 0.05, switchesTo: 'sequential' }),
    ];
    const { owed } = run({ defaultRate: 0.1, timing: [0, 1] }, { principal: 'pro-rata', triggers });
    expect(owed(0).slice(0, 2)).toEqual(near(0.8 * 0.775, 0.8 * 0.775 - 0.225));
    expect(owed(1).slice(0, 2)).toEqual(near(0.2 * 0.775, 0.2 * 0.775));
  });

  const coverageTest = (more: object) => {
    const trigger = { metric: 'principal-coverage', limit: 1.26, divertsInterest: true, ...more } as const;
    // A bullet pool pays 1% a month, which would pay B's 0.2%. A's cover starts at 1.25.
    const terms = { classes: [note(0.8), note(0.2, 0.12, 0)], triggers: [projected(trigger)] };
    return run({ schedule: [0, 0, 0, 1], yield: 0.12 }, terms);
  };

  it('divert junior interest until coverage is restored, and then pay the arrears', () => {
    const { owed, entries } = coverageTest({});
    expect(owed(0).slice(0, 3)).toEqual(near(0.79, 0.79, 0.79));
    expect(entries.slice(0, 2).map(({ classes }) => classes[1]!.interestPaid)).toEqual(near(0, 0.004));
  });

  it('go on diverting through a cure period, and for good if irreversible', () => {
    expect(coverageTest({ curePeriods: 2 }).owed(0).slice(0, 3)).toEqual(near(0.79, 0.78, 0.78));
    const { owed, pays } = coverageTest({ irreversible: true });
    expect(owed(0).slice(0, 3)).toEqual(near(0.79, 0.78, 0.77));
    expect(pays(1)).toBe(true);
  });

  it('measure interest coverage after fees', () => {
    // Income is 12% less 2.4% of fees, against 0.8 × 6%: a cover of 2.
    const breaches = (limit: number) =>
      run(
        { schedule: [0, 1], yield: 0.12 },
        {
          feeRate: 0.024,
          classes: [note(0.8, 0.06), note(0.2, 0.06)],
          triggers: [projected({ metric: 'interest-coverage', limit, switchesTo: 'fast-pay' })],
        },
      ).entries[0]!.breached.length;
    expect([breaches(2), breaches(2.01)]).toEqual([0, 1]);
  });
});

describe('a liquidity facility', () => {
  // Every payment comes two months late, so 2 × 0.4% of interest must be bridged.
  const late = { yield: 0.12, delinquencyRate: 1, delinquencyMonths: 2 };
  const pays = (facility: object) =>
    run(late, { classes: [note(0.8, 0.06)], facility: { ...NO_FACILITY, ...facility } }).pays(0);

  it('bridges late interest up to its limit, and until it expires', () => {
    expect([pays({}), pays({ limit: 0.0079 }), pays({ limit: 0.008 })]).toEqual([false, false, true]);
    expect([pays({ limit: 1, months: 1 }), pays({ limit: 0.01, drawn: 0.003 })]).toEqual([false, false]);
  });

  it('repays notes that mature before the loans, and none of a credit loss', () => {
    const facility = { ...NO_FACILITY, limit: 1, coversPrincipal: true };
    const early = { monthsToMaturity: 1, classes: [note(0.8)] };
    expect(run({}, early).pays(0)).toBe(false);
    expect(run({}, { ...early, facility }).entries.at(-1)?.drawn).toBeCloseTo(0.8 - 0.25, 10);
    expect(run({ defaultRate: 0.2 }, { ...early, facility }).pays(0)).toBe(true);
    const lost = run({ defaultRate: 0.21 }, { ...early, facility });
    expect([lost.pays(0), lost.owed(0).at(-1)]).toEqual([false, ...near(0.01)]);
  });
});

it('exercises a clean-up call only if it repays every class', () => {
  expect(run({}, {}, 0.25).owed(1)).toEqual(near(0.2, 0.2, 0));
  expect(run({ defaultRate: 0.01 }, {}, 0.25).called).toBe(false);
});

describe('any waterfall', () => {
  const between = (min: number, max: number) =>
    fc.integer({ min: 0, max: 1000 }).map((step) => min + ((max - min) * step) / 1000);
  const weights = (length: number) =>
    fc.array(fc.nat(9), { minLength: length, maxLength: length }).map((list) => {
      const padded = [...list.slice(1), (list[0] ?? 0) + 1];
      return padded.map((weight) => weight / sum(padded));
    });
  const pools = fc.integer({ min: 1, max: 40 }).chain((term) =>
    fc.record({
      performing: between(0, 1),
      defaulted: between(0, 0.2),
      schedule: weights(term),
      timing: weights(term),
      defaultRate: between(0, 1),
      yield: between(0, 0.2),
      prepaymentRate: between(0, 1),
      recoveryRate: between(0, 1),
      recoveryLagMonths: fc.nat(12),
      delinquencyRate: between(0, 1),
      delinquencyMonths: fc.integer({ min: 1, max: 6 }),
    }),
  );
  const triggers = fc.record({
    metric: fc.constantFrom(
      'cumulative-default-rate',
      'delinquency-rate',
      'principal-coverage',
      'interest-coverage',
      'excess-spread-rate',
    ),
    limit: between(0, 1.5),
    averagePeriods: fc.integer({ min: 1, max: 3 }),
    curePeriods: fc.integer({ min: 1, max: 3 }),
    switchesTo: fc.constantFrom(undefined, 'sequential', 'fast-pay'),
    divertsInterest: fc.boolean(),
    endsRevolving: fc.boolean(),
  });
  const structures = fc.record({
    classes: fc.array(
      fc.tuple(between(0, 0.6), between(0, 0.15), between(0, 1)).map((terms) => note(...terms)),
      { maxLength: 4 },
    ),
    cashReserve: between(0, 0.05),
    principalCash: between(0, 0.1),
    feeRate: between(0, 0.05),
    principal: fc.constantFrom('sequential', 'pro-rata', 'fast-pay'),
    triggers: fc.array(
      triggers.map((trigger) => projected(trigger)),
      { maxLength: 2 },
    ),
    bullet: fc.boolean(),
    trapsExcessSpread: fc.boolean(),
    monthsToMaturity: fc.oneof(fc.constant(Infinity), fc.integer({ min: -2, max: 50 })),
    revolvingMonths: fc.constantFrom(0, 0, 5, 60),
    facility: fc.record({
      limit: fc.constantFrom(0, 0.02, 1),
      drawn: fc.constantFrom(0, 0.01),
      rate: between(0, 0.1),
      months: fc.constantFrom(3, Infinity),
      coversPrincipal: fc.boolean(),
    }),
  });

  it('conserves cash, to its end or to its legal maturity', () => {
    fc.assert(
      fc.property(pools, structures, fc.boolean(), (pool, terms, windsUp) => {
        const structure = { ...PLAIN, ...terms };
        const flows = flowsOf(pool, 0, terms.revolvingMonths > 0);
        const waterfall = windsUp
          ? ledgerOf({ flows, structure }).waterfall
          : new Waterfall(flows, structure);
        if (!windsUp) while (!waterfall.ended) waterfall.payMonth();
        const { fees, facilityInterest, purchases, released, classes, drawn, month } = waterfall;
        const { interest, principal, defaults, recoveries } = waterfall.pool.flows;
        expect(sum(principal) + sum(defaults)).toBeCloseTo(pool.performing + purchases, 8);
        expect(sum(recoveries)).toBeCloseTo((sum(defaults) + pool.defaulted) * pool.recoveryRate, 8);
        const collected = sum(
          [interest, principal, recoveries].map((series) => sum(series.subarray(0, month))),
        );
        const toNotes = classes.flatMap(({ interestPaid, principalPaid }) => [interestPaid, principalPaid]);
        const paid = [fees, facilityInterest, purchases, released, ...toNotes];
        const borrowed = drawn - terms.facility.drawn;
        expect(sum(paid)).toBeCloseTo(collected + terms.cashReserve + terms.principalCash + borrowed, 8);
        expect(Math.min(...paid, drawn, ...classes.map(({ owed }) => owed))).toBeGreaterThanOrEqual(0);
        classes.forEach(({ owed, principalPaid }, rank) =>
          expect(owed + principalPaid).toBeCloseTo(terms.classes[rank]!.balance, 10),
        );
      }),
      { seed: 1, numRuns: 1500 },
    );
  });

  it('never pays a class by an earlier maturity that it fails by a later one', () => {
    let differs = 0;
    fc.assert(
      fc.property(pools, structures, fc.nat(40), fc.nat(2), (pool, terms, months, rank) => {
        const paysBy = (monthsToMaturity: number) => {
          const facility = { ...terms.facility, months: Infinity };
          const structure = { ...PLAIN, ...terms, facility, monthsToMaturity };
          return paysThrough(flowsOf(pool, 0, terms.revolvingMonths > 0), structure, rank);
        };
        const passes = [months, months + 1, months + 12, Infinity].map((one) => Number(paysBy(one)));
        expect(passes).toEqual(passes.toSorted((a, b) => a - b));
        differs += Number(passes[0] !== passes[3]);
      }),
      { seed: 1, numRuns: 1500 },
    );
    expect(differs).toBeGreaterThan(30);
  });
});
