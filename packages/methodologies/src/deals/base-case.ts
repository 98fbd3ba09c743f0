import { borrowerOf } from '@notchwatch/events';
import { letterNotch } from '@notchwatch/ratings';
import { sumOf } from '../core/arithmetic.ts';
import { listOf, percent } from '../core/format.ts';
import { monthlyRate, profileOf } from './amortisation.ts';
import { monthsBetween, Unscorable, type Deal } from './deal.ts';
import { annualRateOf, curveOf, type Curve } from './default-history.ts';
import { defaultProbability, type DealParameters } from './parameters.ts';
import { amountOf, type Pool } from './pool.ts';
import { expectedAtRate, performanceOf, warnOfDelinquency, type Performance } from './rebase.ts';
import { originalBalance } from './stack.ts';
import type { Line } from './tape.ts';

export interface Risk {
  readonly line: Line;
  readonly annualPd: number;
  /** Over its remaining term: its chance of default, and the amount that is expected to default. */
  readonly probability: number;
  readonly expected: number;
}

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
  /** Defaults so far are in line with the base case, and PDs that set the rate have not eased since closing. */
  readonly asExpected: boolean;
}

/** Each line at a constant hazard on its scheduled balance. `monthly` is in shares of the performing pool. */
function project(deal: Deal, pool: Pool, pdOf: (line: Line) => number) {
  const [profile, total] = [profileOf(deal), amountOf(pool.lines)];
  const monthly = pool.schedule.map(() => 0);
  const risks = pool.lines.map((line): Risk => {
    const annualPd = pdOf(line);
    const [hazard, owed] = [monthlyRate(annualPd), profile(line.termMonths)];
    let [surviving, expected] = [1, 0];
    for (let month = 0; month < line.termMonths; month++) {
      const defaults = line.amount * owed[month]! * surviving * hazard;
      monthly[month]! += defaults / total;
      expected += defaults;
      surviving *= 1 - hazard;
    }
    return { line, annualPd, probability: 1 - surviving, expected };
  });
  return { risks, monthly };
}

function pdForUnscored(deal: Deal, pool: Pool, parameters: DealParameters): number {
  const lacking = pool.lines.filter(({ annualPd }) => annualPd === undefined);
  if (lacking.length === 0) return 0;
  const withdrawn = lacking.some(
    ({ loan, opinion }) =>
      opinion ??
      (loan && !deal.tape?.data.anonymous ? deal.credit.announcements(borrowerOf(loan))[0] : undefined),
  );
  if (lacking.length === pool.lines.length && !withdrawn) {
    throw new Unscorable(
      'insufficient-data',
      'There is no default rate. Give each loan a pd or a rating, state pool.annualDefaultRate, or send a default history.',
    );
  }
  const names = lacking.toSorted((a, b) => b.amount - a.amount).map(({ loan }) => loan?.obligor ?? '');
  deal.warn({
    code: 'unrated-borrowers',
    gap: true,
    message: `${percent(amountOf(lacking) / amountOf(pool.lines))} of the pool has no PD and no rating, and counts as ${parameters.unratedBorrower}: ${listOf([...new Set(names)])}. Give their PDs or ratings.`,
    concern: 'data-quality',
  });
  return defaultProbability(parameters, letterNotch(parameters.unratedBorrower), 1);
}

/** What is left of the curve, as shares of the performing pool. */
function restOfCurve(deal: Deal, pool: Pool, curve: Curve): number[] {
  const age = Math.max(monthsBetween(deal.closingDate, deal.asOf), 0);
  const length = Math.min(
    pool.schedule.length,
    Math.max(curve.lastMonth - age, Math.round(pool.termYears * 12)),
  );
  if (age + length > curve.lastMonth) {
    const message = `The static pools end at month ${curve.lastMonth}. Defaults are taken to go on at that pace to month ${age + length}.`;
    deal.warn({ code: 'curve-extended', message });
  }
  const toPerforming = pool.performing > 0 ? Math.max(originalBalance(deal) / pool.performing, 1) : 0;
  return Array.from(
    { length },
    (_, month) => (curve.at(age + month + 1) - curve.at(age + month)) * toPerforming,
  );
}

/** A weight of zero could not be scaled to the curve. */
const LEAST_PD = 1e-6;

const total = (values: readonly number[]): number => sumOf(values, (value) => value);

/** The originator's history is used if it is preferred, if the terms name vintages, or if no loan has a PD. */
export function baseCaseOf(
  deal: Deal,
  pool: Pool,
  parameters: DealParameters,
  prefer: 'tape' | 'history',
): BaseCase {
  const { pdAdjustment = 1, defaultMultiplier = 1, rebase = true } = deal.adjustments;
  const { annualDefaultRate, baseVintages } = deal.terms.pool ?? {};
  const scored = pool.lines.some(({ annualPd }) => annualPd !== undefined);
  const fromHistory = prefer === 'history' || baseVintages !== undefined || !scored;
  const curve = fromHistory ? curveOf(deal) : undefined;
  const bookRate = annualRateOf(deal.history);
  const flatRate = fromHistory ? (annualDefaultRate ?? bookRate) : undefined;
  // Under a curve, PDs only weigh one loan against another, and set their correlation.
  const curveRate = curve && Math.min((curve.at(curve.lastMonth) * 12) / curve.lastMonth, 1);
  const fallback = curveRate ?? annualDefaultRate ?? bookRate ?? pdForUnscored(deal, pool, parameters);
  const projected = project(deal, pool, ({ annualPd }) =>
    curve ? Math.max(annualPd ?? fallback, LEAST_PD) : (flatRate ?? annualPd ?? fallback),
  );

  const monthly = curve ? restOfCurve(deal, pool, curve) : projected.monthly;
  const sourceRate = total(monthly);
  const meanPd =
    sumOf(projected.risks, ({ line, annualPd }) => line.amount * annualPd) / amountOf(pool.lines) || 0;
  const closingPd = annualDefaultRate ?? meanPd;
  // PDs that have risen since closing already carry that much of the bad news.
  const priced = curve || closingPd === 0 ? 1 : Math.max(meanPd / closingPd, 1);
  const performance = performanceOf(
    deal,
    pool,
    {
      remaining: (sourceRate / priced) * pdAdjustment * pool.performing,
      expectedBy: (period) =>
        pdAdjustment *
        (curve
          ? curve.at(Math.max(monthsBetween(deal.closingDate, period.date), 0)) * originalBalance(deal)
          : expectedAtRate(deal, closingPd, period)),
    },
    parameters,
  );
  warnOfDelinquency(deal, parameters);

  const factor = rebase ? (performance?.factor ?? 1) : 1;
  const rebased = factor > 1 ? Math.max(factor / priced, 1) : factor;
  const defaultRate = sourceRate * pdAdjustment * rebased * defaultMultiplier;
  // Once a second tape has come, only a rate stated in the terms says what the PDs were at closing.
  const pdsHeld =
    annualDefaultRate === undefined
      ? !deal.earlierTape
      : meanPd * parameters.performanceLimits.warning > annualDefaultRate;
  const restsOnPds = !curve && flatRate === undefined;
  const stated =
    annualDefaultRate === undefined ? "the originator's monthly history" : 'the base rate in the terms';
  const ofRates = flatRate === undefined ? "the borrowers' PDs" : stated;
  return {
    source: curve ? `the static pools of ${listOf(curve.vintages)}` : ofRates,
    risks: projected.risks,
    sourceRate,
    defaultRate: Math.min(defaultRate, 1),
    scale: defaultRate / total(projected.monthly) || 0,
    timing: sourceRate > 0 ? monthly.map((share) => share / sourceRate) : [1],
    performance,
    asExpected: performance?.inLine === true && (!restsOnPds || pdsHeld),
  };
}

export const withMoreDefaults = (base: BaseCase, multiplier: number): BaseCase => ({
  ...base,
  defaultRate: Math.min(base.defaultRate * multiplier, 1),
  scale: base.scale * multiplier,
});
