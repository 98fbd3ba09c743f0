import { sumOf } from '../core/arithmetic.ts';
import { percent } from '../core/format.ts';
import { monthsBetween, type Deal, type Period } from './deal.ts';
import { atAnnualRate, sourceOf, total, type Risk } from './default-source.ts';
import { warnOfDelinquency } from './delinquency.ts';
import type { DealParameters } from './parameters.ts';
import { amountOf, type Pool } from './pool.ts';
import { excessRunRate, expectedAtRate, performanceOf, type Performance } from './rebase.ts';
import { recoveryRateOf } from './recoveries.ts';
import { rolledArrears, type Rolled } from './roll-rates.ts';
import { originalBalance } from './stack.ts';

export type { Risk } from './default-source.ts';

/** R&I's standard scenario, and JCR's base case. */
export interface BaseCase {
  readonly source: string;
  readonly risks: readonly Risk[];
  /** Defaults still to come, as a share of the performing pool: as the source gives them, and as they are used. */
  readonly sourceRate: number;
  readonly defaultRate: number;
  /** What each of `risks` is multiplied by to give `defaultRate`. */
  readonly scale: number;
  /** The part of the defaults that falls in each coming month. */
  readonly timing: readonly number[];
  readonly performance?: Performance;
  /** Defaults to come at the last year's pace, where that sets the rate. */
  readonly atRunRate?: number;
  readonly arrears?: Rolled;
  /** What the arrears add to the defaults to come. */
  readonly fromArrears: number;
  /** As assumed, unless the reports show clearly less. */
  readonly recoveryRate: number;
  /** Defaults so far are in line with the base case, and PDs that set the rate have not eased since closing. */
  readonly asExpected: boolean;
}

/** What the loans in arrears add. Their usual level, and the next few months' defaults, are in the base case already. */
function beyondBaseCase(
  deal: Deal,
  arrears: Rolled,
  monthly: readonly number[],
  parameters: DealParameters,
): number {
  const months = parameters.delinquency.monthsInBaseCase;
  const [, second, third] = parameters.rollRates.rates;
  const counted = Math.max(
    total(monthly.slice(0, months)),
    (total(monthly) * months) / Math.max(monthly.length, 1),
    (deal.terms.pool?.delinquencyRate ?? 0) * second * third,
  );
  return Math.max(arrears.defaults - Math.min(counted, total(monthly)), 0);
}

export function baseCaseOf(
  deal: Deal,
  pool: Pool,
  parameters: DealParameters,
  prefer: 'tape' | 'history',
): BaseCase {
  const { pdAdjustment = 1, defaultMultiplier = 1, rebase = true } = deal.adjustments;
  const { words, curve, closingRate, projected, restsOnPds, monthly } = sourceOf(
    deal,
    pool,
    parameters,
    prefer,
  );
  const sourceRate = total(monthly);
  const meanPd =
    sumOf(projected.risks, ({ line, annualPd }) => line.amount * annualPd) / amountOf(pool.lines) || 0;
  const closingPd = closingRate ?? meanPd;
  const expectedOn = (annualRate: number, period: Period) => {
    if (!curve) return expectedAtRate(deal, annualRate, period);
    // A pool that has been replenished holds loans of every age, so the curve gives it only a yearly rate.
    if (deal.terms.revolving)
      return expectedAtRate(deal, Math.min(sourceRate / pool.lifeYears || 0, 1), period);
    return curve.at(Math.max(monthsBetween(deal.closingDate, period.date), 0)) * originalBalance(deal);
  };
  const expectedAt = (annualRate: number) => (period: Period) =>
    pdAdjustment * expectedOn(annualRate, period);
  // PDs that have moved since closing already carry that much of the news.
  const moved = curve || closingPd === 0 || meanPd === 0 ? 1 : meanPd / closingPd;
  const performance = performanceOf(
    deal,
    pool,
    {
      remaining: (sourceRate / Math.max(moved, 1)) * pdAdjustment * pool.performing,
      expectedBy: expectedAt(closingPd),
    },
    parameters,
  );
  const factor = performance?.factor ?? 1;
  const rebased =
    factor > 1 ? Math.max(factor / Math.max(moved, 1), 1) : Math.min(factor / Math.min(moved, 1), 1);

  const adjusted = sourceRate * pdAdjustment;
  const excess = performance ? excessRunRate(deal, pool, expectedAt(meanPd), parameters) : 0;
  const atRunRate = excess > 0 ? adjusted + total(atAnnualRate(pool, excess)) : 0;
  const { warning, monitor } = parameters.performanceLimits;
  if (atRunRate > adjusted * warning) {
    deal.warn({
      code: 'defaults-above-base-case',
      message: `The last year's defaults pass the base case by ${percent(excess, 2)} of the pool a year. At that pace ${percent(atRunRate, 2)} of it is still to default, against ${percent(adjusted, 2)}.`,
      concern: 'performance',
      extent: atRunRate / adjusted,
      monitor: atRunRate >= adjusted * monitor ? 'negative' : undefined,
    });
  }
  const fromPerformance = rebase ? Math.max(adjusted * rebased, atRunRate) : adjusted;

  warnOfDelinquency(deal, parameters);
  const arrears = rolledArrears(deal, parameters);
  const fromArrears = arrears
    ? beyondBaseCase(
        deal,
        arrears,
        monthly.map((share) => share * pdAdjustment),
        parameters,
      )
    : 0;
  const toCome = fromPerformance + fromArrears;
  const defaultRate = toCome * defaultMultiplier;
  // Loans that are in arrears default soon.
  const soon = Math.min(
    Math.max(fromArrears > 0 ? parameters.delinquency.monthsInBaseCase : 1, 1),
    monthly.length,
  );
  const timing = monthly.map(
    (share, month) =>
      ((fromPerformance * share) / sourceRate + (month < soon ? fromArrears / soon : 0)) / toCome,
  );

  // Once a second tape has come, only a rate stated in the terms says what the PDs were at closing.
  const pdsHeld = closingRate === undefined ? !deal.earlierTape : meanPd * warning > closingRate;
  return {
    source: words,
    risks: projected.risks,
    sourceRate,
    defaultRate: Math.min(defaultRate, 1),
    scale: total(projected.monthly) > 0 ? defaultRate / total(projected.monthly) : 0,
    timing: sourceRate > 0 ? timing : [1],
    performance,
    atRunRate: rebase && atRunRate > adjusted * rebased ? atRunRate : undefined,
    arrears,
    fromArrears,
    recoveryRate: recoveryRateOf(deal, parameters),
    asExpected: performance?.inLine === true && (!restsOnPds || pdsHeld),
  };
}

export const withMoreDefaults = (base: BaseCase, multiplier: number): BaseCase => ({
  ...base,
  defaultRate: Math.min(base.defaultRate * multiplier, 1),
  scale: base.scale * multiplier,
});
