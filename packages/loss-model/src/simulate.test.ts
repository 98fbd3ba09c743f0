import { describe, expect, it } from 'vitest';
import type { Estimate } from './distribution.ts';
import { normalCdf, normalDensity, normalQuantile } from './normal.ts';
import type { Credit } from './portfolio.ts';
import { simulate } from './simulate.ts';

const OPTIONS = { seed: 1, paths: 20_000, rarest: 1e-4 };

const pool = (
  count: number,
  correlation: number,
  change: (index: number) => Partial<Credit> = () => ({}),
): Credit[] =>
  Array.from({ length: count }, (_, index) => ({
    id: `credit ${index}`,
    loss: 1,
    defaultProbability: 0.02,
    industry: 'all',
    correlation: { within: correlation, between: correlation },
    ...change(index),
  }));

/** Within four stated errors, which must themselves be small enough to mean something. */
function expectToAgree({ value, standardError }: Estimate, exact: number, largestError: number): void {
  expect(Math.abs(value - exact)).toBeLessThanOrEqual(4 * standardError);
  expect(standardError / exact).toBeLessThan(largestError);
}

function overNormal(valuesAt: (factor: number) => number[], step = 0.05): number[] {
  const total: number[] = [];
  for (let factor = -8; factor <= 8; factor += step)
    valuesAt(factor).forEach(
      (value, index) => (total[index] = (total[index] ?? 0) + value * normalDensity(factor) * step),
    );
  return total;
}

/** The exact chance of each whole loss, adding one credit at a time. `factorOf` is the part of its assets that is not its own. */
function recursion(credits: readonly Credit[], factorOf: (credit: Credit) => number): number[] {
  return credits.reduce(
    (chances, credit) => {
      const chance = normalCdf(
        (normalQuantile(credit.defaultProbability) - factorOf(credit)) /
          Math.sqrt(1 - credit.correlation.within),
      );
      return Array.from(
        { length: chances.length + credit.loss },
        (_, loss) => (chances[loss] ?? 0) * (1 - chance) + (chances[loss - credit.loss] ?? 0) * chance,
      );
    },
    [1],
  );
}

const oneFactor = (credits: readonly Credit[]) =>
  overNormal(
    (factor) => recursion(credits, ({ correlation }) => Math.sqrt(correlation.within) * factor),
    0.1,
  );
const above = (chances: readonly number[], loss: number) =>
  chances.slice(loss + 1).reduce((a, b) => a + b, 0);
const exactQuantile = (chances: readonly number[], probability: number) =>
  chances.findIndex((_, loss) => above(chances, loss) <= probability);

describe('the loss distribution', () => {
  it('is the binomial at zero correlation', () => {
    const chances = [0.98 ** 100];
    for (let count = 1; count <= 100; count++)
      chances.push((chances[count - 1]! * (101 - count) * 0.02) / (count * 0.98));
    const { distribution } = simulate(pool(100, 0), OPTIONS);
    for (const defaults of [0, 2, 5, 8, 10])
      expectToAgree(distribution.exceedance(defaults), above(chances, defaults), 0.05);
    for (const probability of [0.1, 0.01, 1e-4])
      expect(distribution.quantile(probability).value).toBe(exactQuantile(chances, probability));
  });

  it.each<[string, Credit[]]>([
    [
      'an uneven pool',
      pool(60, 0.2, (index) => ({ loss: 1 + (index % 7), defaultProbability: 0.002 * (1 + (index % 13)) })),
    ],
    [
      'a pool with two large, safe names',
      pool(40, 0.1, (index) => (index < 2 ? { loss: 40, defaultProbability: 0.0005 } : {})),
    ],
    ['a distressed pool', pool(30, 0.3, (index) => ({ loss: 1 + (index % 3), defaultProbability: 0.3 }))],
  ])('agrees with an exact one-factor recursion for %s', (_, credits) => {
    const chances = oneFactor(credits);
    const { distribution } = simulate(credits, { ...OPTIONS, paths: 80_000 });
    expectToAgree(
      distribution.expected(),
      chances.reduce((sum, chance, loss) => sum + chance * loss, 0),
      0.02,
    );
    for (const probability of [0.3, 0.01, 0.002, 2e-4]) {
      const loss = exactQuantile(chances, probability) - 1;
      expectToAgree(distribution.exceedance(loss), above(chances, loss), 0.06);
      const { value, standardError } = distribution.quantile(probability);
      expect(Math.abs(value - (loss + 1))).toBeLessThanOrEqual(4 * standardError);
    }
  });

  it('agrees with an exact recursion over a global factor and two industries', () => {
    const correlation = { within: 0.3, between: 0.1 };
    const industry = pool(15, 0, () => ({ correlation }));
    const chances = overNormal((global) => {
      const one = overNormal(
        (own) => recursion(industry, () => Math.sqrt(0.1) * global + Math.sqrt(0.2) * own),
        0.4,
      );
      return Array.from({ length: 31 }, (_, loss) =>
        one.reduce((sum, chance, part) => sum + chance * (one[loss - part] ?? 0), 0),
      );
    }, 0.4);
    const { distribution } = simulate(
      pool(30, 0, (index) => ({ correlation, industry: `industry ${index % 2}` })),
      OPTIONS,
    );
    for (const loss of [0, 3, 7, 11])
      expectToAgree(distribution.exceedance(loss), above(chances, loss), 0.06);
  });

  it('reaches the Vasicek limit: 0.1455 at a PD of 1%, a correlation of 0.2 and 99.9%', () => {
    const credits = pool(100_000, 0.2, () => ({ loss: 1e-5, defaultProbability: 0.01 }));
    expectToAgree(
      simulate(credits, { ...OPTIONS, rarest: 0.001 }).distribution.quantile(0.001),
      0.1455,
      0.005,
    );
  });

  // Hull and White (2004): 100 names, hazard 1%, recovery 40%, rate 5%, five years, quarterly payments.
  it.each([
    [0.1, [2279, 450, 89, 1]],
    [0.3, [1487, 472, 203, 7]],
  ])("gives Hull and White's tranche spreads at a correlation of %f", (correlation, spreads) => {
    const quarters = Array.from({ length: 20 }, (_, quarter) => {
      const credits = pool(100, correlation, () => ({
        loss: 0.006,
        defaultProbability: -Math.expm1(-0.0025 * (quarter + 1)),
      }));
      return simulate(credits, { seed: 1, paths: 10_000, rarest: 0.01 }).distribution;
    });
    const edges = [0, 0.03, 0.06, 0.1, 1];
    spreads.forEach((published, index) => {
      const [attach, width] = [edges[index]!, edges[index + 1]! - edges[index]!];
      let [lost, protection, premium] = [0, 0, 0];
      quarters.forEach((distribution, quarter) => {
        const now = distribution.expected(
          (loss) => Math.min(Math.max(loss - attach, 0), width) / width,
        ).value;
        const midway = Math.exp(-0.0125 * (quarter + 0.5));
        protection += (now - lost) * midway;
        premium += 0.25 * (1 - now) * Math.exp(-0.0125 * (quarter + 1)) + 0.125 * (now - lost) * midway;
        lost = now;
      });
      expect(Math.abs((1e4 * protection) / premium - published)).toBeLessThanOrEqual(
        Math.max(0.04 * published, 1),
      );
    });
  });
});

describe('the error', () => {
  const credits = pool(80, 0, (index) => ({
    loss: 1 + Math.sin(index) ** 2 * 3,
    defaultProbability: 0.01 + 0.0005 * index,
    industry: `industry ${index % 8}`,
    correlation: { within: 0.16, between: 0.08 },
  }));

  it('is stated as large as the spread over many seeds', () => {
    const runs = Array.from(
      { length: 150 },
      (_, seed) => simulate(credits, { seed, paths: 4000, rarest: 1e-4 }).distribution,
    );
    for (const probability of [0.1, 0.004, 1e-4]) {
      const estimates = runs.map((distribution) => distribution.quantile(probability));
      const mean = (valueOf: (estimate: Estimate) => number) =>
        estimates.reduce((sum, item) => sum + valueOf(item), 0) / runs.length;
      const centre = mean(({ value }) => value);
      const ratio = Math.sqrt(
        mean(({ standardError }) => standardError ** 2) / mean(({ value }) => (value - centre) ** 2),
      );
      expect(ratio).toBeGreaterThan(0.8);
      expect(ratio).toBeLessThan(1.25);
    }
  });

  it('is not drawn afresh when the pool changes a little', () => {
    const changes = Array.from({ length: 12 }, (_, month) => {
      const options = { seed: month, paths: 4000, rarest: 1e-4 };
      const next = [...credits, { ...credits[0]!, id: 'a newcomer', loss: 1e-6 }].map((credit) => ({
        ...credit,
        defaultProbability: credit.defaultProbability * 1.0001,
      }));
      const [before, after] = [credits, next.toReversed()].map((month) =>
        simulate(month, options).distribution.quantile(1e-4),
      );
      return Math.abs(after!.value - before!.value) / before!.standardError;
    });
    // Independent draws would differ by 1.13 errors on average.
    expect(changes.reduce((a, b) => a + b) / changes.length).toBeLessThan(0.15);
  });
});

describe('a simulation', () => {
  it('shares the tail between credits as their exact conditional losses do', () => {
    // Independent. From a loss of 3 up, the large one has defaulted, and the small one has with its own chance.
    const credits = pool(2, 0, (index) =>
      index === 0 ? { loss: 3, defaultProbability: 0.01 } : { defaultProbability: 0.1 },
    );
    const [large, small] = simulate(credits, OPTIONS).tailShares(0.005);
    expect(large).toBeCloseTo(3 / 3.1, 2);
    expect(large! + small!).toBeCloseTo(1, 12);
  });

  it('gives the distribution of any function of the segments', () => {
    const credits = pool(2, 0, (index) => ({
      defaultProbability: 0.1,
      segments: index === 0 ? [1, 0] : [0.5, 0.5],
    }));
    const beyond = simulate(credits, OPTIONS).distributionOf(([first]) => Math.max(first! - 1, 0));
    expectToAgree(beyond.exceedance(0), 0.01, 0.05);
    expect(beyond.quantile(0.005).value).toBe(0.5);
  });

  it('copes with credits that cannot default, must default, or are absent', () => {
    const credits = pool(3, 0.2, (index) => ({ loss: 2 ** index, defaultProbability: index === 1 ? 1 : 0 }));
    expect(simulate(credits, OPTIONS).distribution.quantile(1e-4)).toEqual({ value: 2, standardError: 0 });
    expect(simulate(credits, OPTIONS).distribution.quantile(0.5).value).toBe(2);
    expect(simulate([], OPTIONS).distribution.quantile(1e-4).value).toBe(0);
  });

  it('names a credit that cannot be right', () => {
    expect(() =>
      simulate(
        pool(2, 0.2, (index) => ({ defaultProbability: index * 2 })),
        OPTIONS,
      ),
    ).toThrow('credit 1: defaultProbability');
  });
});
