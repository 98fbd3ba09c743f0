import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  assessDealOf,
  jcrTerms,
  loans,
  outcomesIn,
  party,
  rankOf,
  requiredOf,
  riTerms,
  tape,
  tranches,
} from './testing.ts';

const between = (min: number, max: number) =>
  fc.integer({ min: 0, max: 1000 }).map((step) => min + ((max - min) * step) / 1000);
const principal = fc.constantFrom('sequential' as const, 'pro-rata' as const, 'fast-pay' as const);

const deals = fc.record({
  methodology: fc.constantFrom('ri', 'jcr'),
  pd: between(0.002, 0.05),
  termMonths: fc.integer({ min: 3, max: 36 }),
  pool: fc.record({
    amortisation: fc.constantFrom('bullet', 'level', 'annuity'),
    yield: between(0.01, 0.1),
    recoveryRate: between(0, 0.6),
    recoveryLagMonths: fc.nat(6),
    prepaymentRate: between(0, 0.3),
    delinquencyRate: between(0, 0.03),
  }),
  waterfall: fc.record({
    principal,
    redemption: fc.constantFrom('pass-through', 'bullet'),
    feeRate: between(0, 0.01),
    trapsExcessSpread: fc.boolean(),
  }),
  cashReserve: between(0, 20),
  guaranteed: fc.option(fc.record({ share: between(0.1, 1), jointSupport: fc.boolean() })),
  stack: fc.tuple(
    ...[between(600, 860), between(10, 70), between(10, 70)].map((balance) =>
      fc.record({ balance, coupon: between(0, 0.03), deferrable: fc.boolean() }),
    ),
  ),
});
type Generated = typeof deals extends fc.Arbitrary<infer Value> ? Value : never;

function assessed({ methodology, pd, termMonths, pool, guaranteed, stack, ...terms }: Generated) {
  const described = {
    originalBalance: 1000,
    obligorCount: 2000,
    largestObligorShare: 0.001,
    annualDefaultRate: pd,
    termMonths,
  };
  const common = { ...terms, pool: { ...pool, ...described }, tranches: tranches(...stack) };
  const guarantee = guaranteed ? { ...guaranteed, guarantor: party('Minato Guarantee', 'A+') } : undefined;
  return assessDealOf([methodology === 'ri' ? riTerms({ ...common, guarantee }) : jcrTerms(common)]);
}

it('never rates a senior tranche below a junior one, nor asks less of a better rating', () => {
  const seen = new Set<string | null>();
  fc.assert(
    fc.property(deals, (deal) => {
      const assessment = assessed(deal);
      const [ranks, required] = [outcomesIn(assessment).map(rankOf), Object.values(requiredOf(assessment))];
      for (const outcome of outcomesIn(assessment)) seen.add(outcome);
      expect(ranks).toEqual(ranks.toSorted((a, b) => a - b));
      expect(required).toEqual(required.toSorted((a, b) => b - a));
      for (const { metric, value, threshold } of assessment.headroom)
        if (metric === 'enhancement' && threshold !== null)
          expect(value).toBeGreaterThanOrEqual(threshold - 1e-7);
    }),
    { seed: 1, numRuns: 100 },
  );
  expect(seen.size).toBeGreaterThan(12);
});

it('never lowers a rating for more enhancement', () => {
  fc.assert(
    fc.property(deals, between(0, 60), between(0, 20), (deal, smallerSenior, largerReserve) => {
      const stack = deal.stack.map((note, index) =>
        index === 0 ? { ...note, balance: note.balance - smallerSenior } : note,
      );
      const before = outcomesIn(assessed(deal)).map(rankOf);
      const after = outcomesIn(
        assessed({ ...deal, stack, cashReserve: deal.cashReserve + largerReserve }),
      ).map(rankOf);
      after.forEach((rank, index) => expect(rank).toBeLessThanOrEqual(before[index]!));
    }),
    { seed: 1, numRuns: 80 },
  );
});

it('never lowers a simulated rating for more enhancement', () => {
  const pool = tape(
    loans(30, (index) => ({ pd: 0.01 + 0.001 * index, balance: (1000 * (index + 1)) / 465 })),
  );
  const balances = Array.from({ length: 60 }, (_, index) => (index === 0 ? 400 : 10));
  for (const terms of [riTerms, jcrTerms]) {
    const stack = balances.map((balance, index) => ({ trancheId: `T${index}`, balance }));
    const ranks =
      assessDealOf([terms({ tranches: stack }), pool]).tranches?.map(({ metrics }) =>
        rankOf(metrics.quantitativeOutcome as string),
      ) ?? [];
    expect(ranks).toEqual(ranks.toSorted((a, b) => a - b));
    expect(new Set(ranks).size).toBeGreaterThan(6);
  }
});
