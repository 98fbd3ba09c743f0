import { expect, it } from 'vitest';
import { assessDealOf, jcrTerms, outcomesIn, party, tranches } from '../deals/testing.ts';

it.each([
  [600, ['AAA', 'AAA']],
  [500, ['AAA', 'BB']],
  [1, ['BB', 'BB']],
])('caps at the sponsor the paper that a facility of %d cannot repay', (limit, outcomes) => {
  const result = assessDealOf([
    jcrTerms({
      product: 'abcp-partially-supported',
      pool: {
        originalBalance: 1000,
        obligorCount: 9000,
        largestObligorShare: 0.0002,
        termMonths: 3,
        annualDefaultRate: 0.01,
      },
      tranches: tranches(500, 100),
      sponsor: party('Elm Trading', 'BB'),
      liquidityFacility: { provider: party('Quay Bank', 'AAA'), limit },
    }),
  ]);
  expect(outcomesIn(result)).toEqual(outcomes);
  expect(result.warnings.some(({ code }) => code === 'abcp-liquidity-short')).toBe(limit < 600);
});
