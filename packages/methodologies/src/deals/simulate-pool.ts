import { borrowerOf, compareText } from '@notchwatch/events';
import { baselSmeCorrelation, type Credit, type Estimate, type Simulation } from '@notchwatch/loss-model';
import type { Notch } from '@notchwatch/ratings';
import { groupBy, sumOf } from '../core/arithmetic.ts';
import { percent } from '../core/format.ts';
import type { Risk } from './base-case.ts';
import { Unscorable, type Deal } from './deal.ts';
import { remembered, TOLERANCE } from './grades.ts';
import { defaultProbability, type DealParameters } from './parameters.ts';
import { simulateOnce } from './recent-simulations.ts';
import { categoryKey, type Line } from './tape.ts';

export interface PoolToSimulate {
  readonly risks: readonly Risk[];
  readonly scale: number;
  readonly years: number;
  readonly borrowers: 'sme' | 'corporate';
  /** Splits the pool, for a deal whose originators have their own first-loss pieces. */
  readonly segments?: { readonly count: number; indexOf(line: Line): number };
}

/** Losses are defaults before recoveries, as shares of the loans that were simulated. */
export interface SimulatedPool extends Simulation {
  readonly seed: number;
  readonly credits: readonly (Credit & { readonly name: string; readonly share: number })[];
  probabilityOf(target: Notch): number;
  /** The default rate that is exceeded only as often as the target defaults over the pool's remaining term. */
  defaultRateAt(target: Notch): Estimate;
}

/** Sums differ in their last digits with the order of their terms. */
const rounded = (value: number): number => Number(value.toPrecision(10));

/** A credit's draws follow from its place in its industry by size and risk, and so not from its name or row. */
function byRisk<Family extends Omit<Credit, 'id'>>(
  families: readonly Family[],
): (Family & Pick<Credit, 'id'>)[] {
  const places = new Map<string, number>();
  return families
    .toSorted(
      (a, b) =>
        rounded(b.loss) - rounded(a.loss) ||
        rounded(b.defaultProbability) - rounded(a.defaultProbability) ||
        rounded(b.correlation.within) - rounded(a.correlation.within) ||
        compareText(a.industry, b.industry) ||
        compareText(String(a.segments?.map(rounded)), String(b.segments?.map(rounded))),
    )
    .map((family) => {
      const place = (places.get(family.industry) ?? 0) + 1;
      places.set(family.industry, place);
      return { ...family, id: `${family.industry} ${place}` };
    });
}

export function simulatePool(deal: Deal, pool: PoolToSimulate, parameters: DealParameters): SimulatedPool {
  if (!deal.tape) {
    const message =
      'By pool.obligorCount and pool.largestObligorShare this pool must be simulated, which needs a loan tape.';
    throw new Unscorable('insufficient-data', message);
  }
  const total = sumOf(pool.risks, ({ line }) => line.amount);
  const unclassified = sumOf(pool.risks, ({ line }) => (line.industry ? 0 : line.amount)) / total;
  if (unclassified > 0) {
    const message = `${percent(unclassified)} of the pool has no industry, and is simulated as one industry.`;
    deal.warn({ code: 'no-industry', message });
  }

  const correlationAt = (annualPd: number): Credit['correlation'] => {
    if (pool.borrowers === 'corporate') return parameters.corporateCorrelation;
    const within = baselSmeCorrelation(annualPd);
    return { within, between: within * parameters.smeCorrelationBetweenIndustries };
  };
  const families = [...groupBy(pool.risks, ({ line }) => line.family).values()].map((risks) => {
    const amount = sumOf(risks, ({ line }) => line.amount);
    const mean = (valueOf: (risk: Risk) => number) =>
      sumOf(risks, (risk) => risk.line.amount * valueOf(risk)) / amount;
    const probability = mean((risk) => risk.probability);
    const expected = sumOf(risks, (risk) => risk.expected);
    const { line: largest } = risks.reduce((a, b) => (b.line.amount > a.line.amount ? b : a));
    const segments = pool.segments && Array.from({ length: pool.segments.count }, () => 0);
    if (segments && expected > 0)
      for (const risk of risks) segments[pool.segments.indexOf(risk.line)]! += risk.expected / expected;
    return {
      name: deal.credit.obligor(largest.loan ? borrowerOf(largest.loan) : { name: '' }).familyName,
      share: amount / total,
      // What it owes, on average, at the time of a default.
      loss: probability > 0 ? expected / probability / total : 0,
      defaultProbability: Math.min(probability * pool.scale, 1),
      industry: categoryKey(largest.industry),
      correlation: correlationAt(mean((risk) => risk.annualPd)),
      segments,
    };
  });

  const credits = byRisk(families);
  const probabilityOf = (target: Notch) => defaultProbability(parameters, target, pool.years);
  const simulation = simulateOnce(credits, { ...parameters.simulation, rarest: probabilityOf(1) });
  // A single obligor sits exactly on its own rating's edge, where no number of paths could decide.
  const only = credits.length === 1 ? credits[0] : undefined;
  return {
    ...simulation,
    seed: parameters.simulation.seed,
    credits,
    probabilityOf,
    defaultRateAt: remembered((target) =>
      only
        ? {
            value: only.defaultProbability / probabilityOf(target) > 1 + TOLERANCE ? only.loss : 0,
            standardError: 0,
          }
        : simulation.distribution.quantile(probabilityOf(target)),
    ),
  };
}
