import type { ReitGrades } from '@notchwatch/events';
import type { Notch } from '@notchwatch/ratings';
import { settle } from '../core/arithmetic.ts';
import { financialFactors, financialMetrics } from './factors.ts';
import { liquidityCap, testLiquidity, type Resources } from './liquidity.ts';
import type { Parameters } from './parameters.ts';
import { project, type Position, type Scenario } from './projection.ts';
import { conclude, gradeFactors, type Line, type Scorecard } from './scorecard.ts';

/** All that stays the same from one scenario to another. */
export interface Reit {
  readonly position: Position;
  readonly resources: Resources;
  readonly operating: readonly Line[];
  readonly sponsorNotch: Notch | undefined;
  readonly grades: NonNullable<ReitGrades['grades']>;
  readonly adjustment: ReitGrades['adjustment'];
}

/** The one way from a scenario to a rating: the outlook, the stress tests and the break-even falls all take it. */
export function evaluate(reit: Reit, scenario: Scenario, parameters: Parameters) {
  const years = project(reit.position, scenario, parameters);
  const liquidity = testLiquidity(reit.position, reit.resources, years[0], parameters);
  const metrics = financialMetrics(reit.position, scenario, years, liquidity, parameters);
  const factors = financialFactors(metrics, parameters);
  const card: Scorecard = {
    operating: reit.operating,
    financial: gradeFactors(factors, parameters.financialWeights, reit.grades, parameters),
    sponsorNotch: reit.sponsorNotch,
    adjustment: reit.adjustment,
    distressed: settle(metrics.substantiveLtv) > 1 || settle(metrics.interestCover) < 1,
    liquidityCap: liquidityCap(liquidity),
    defaulted: reit.position.funding.borrowings.some(({ defaulted }) => defaulted),
  };
  return { scenario, years, liquidity, metrics, card, ...conclude(card, parameters) };
}

export type Evaluation = ReturnType<typeof evaluate>;
