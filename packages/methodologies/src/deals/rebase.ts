import { sumOf } from '../core/arithmetic.ts';
import { formatCell, percent } from '../core/format.ts';
import { lastReported, monthsBetween, type Deal, type Period } from './deal.ts';
import type { DealParameters } from './parameters.ts';
import type { Pool } from './pool.ts';
import { originalBalance } from './stack.ts';

/** Defaults since closing, as amounts, and what they make of the base case. */
export interface Performance {
  readonly actual: number;
  readonly expected: number;
  readonly factor: number;
  /** The factor, before its floor, is nearer to 1 than the warning limit, on either side. */
  readonly inLine: boolean;
}

export const lastStatingDefaults = (deal: Deal): Period | undefined =>
  deal.periods.findLast(({ statesDefaults }) => statesDefaults);

/** The defaults that an annual rate would have given on the balances that were reported. */
export function expectedAtRate(deal: Deal, annualRate: number, until: Period): number {
  let before = { date: deal.closingDate, balance: originalBalance(deal) };
  return sumOf(deal.periods.slice(0, deal.periods.indexOf(until) + 1), ({ date, poolBalance, defaults }) => {
    const balance = poolBalance ?? before.balance;
    const atRisk = (before.balance + balance + (poolBalance === undefined ? 0 : defaults)) / 2;
    const months = Math.max(monthsBetween(before.date, date), 0);
    before = { date, balance };
    return atRisk * (1 - (1 - annualRate) ** (months / 12));
  });
}

/** Reports that give only each period's defaults must all be there, or the total is too low. */
function warnOfGaps(deal: Deal): void {
  const since = deal.periods.findLast((period) => period.statesCumulative);
  const later = deal.periods.filter(({ date }) => !since || date > since.date);
  const dates = [since?.date ?? deal.closingDate, ...later.map(({ date }) => date)];
  const gaps = later.map(({ date }, index) => monthsBetween(dates[index]!, date));
  const usual = Math.max(Math.min(...gaps.slice(since ? 0 : 1)), 1);
  const after = later.find(
    ({ statesDefaults }, index) => !statesDefaults || gaps[index]! > usual + (index || since ? 0 : 1),
  );
  if (!after) return;
  deal.warn({
    code: 'defaults-incomplete',
    message: `Defaults up to ${after.date} are not all on record. Send the missing reports, or state cumulativeDefaults.`,
    concern: 'data-quality',
  });
}

/**
 * Factor = (actual + K) ÷ (expected + K). K is the weight of the base case, so that a few early defaults move
 * it a little and a long record moves it a lot.
 */
export function performanceOf(
  deal: Deal,
  pool: Pool,
  base: { readonly remaining: number; expectedBy(period: Period): number },
  parameters: DealParameters,
): Performance | undefined {
  const [first] = deal.periods;
  if (first && !deal.terms.closingDate && first.date <= deal.closingDate && first.cumulativeDefaults > 0) {
    const message =
      'Defaults are reported from before the first terms, so the terms need a closingDate. Until then nothing is re-based.';
    deal.warn({ code: 'closing-date-unknown', message, concern: 'data-quality' });
    return undefined;
  }
  warnOfGaps(deal);
  const period = lastStatingDefaults(deal);
  if (!period) return undefined;
  const [actual, expected] = [period.cumulativeDefaults, base.expectedBy(period)];
  const { lifetimeShare, obligors, floor } = parameters.rebasing;
  const averageObligor = deal.terms.pool?.obligorCount
    ? originalBalance(deal) / deal.terms.pool.obligorCount
    : pool.performing / Math.max(pool.obligorCount, 1);
  const weight = Math.max(lifetimeShare * (expected + base.remaining), obligors * averageObligor);
  const ratio = expected + weight > 0 ? (actual + weight) / (expected + weight) : 1;
  const factor = Math.max(ratio, floor);

  const { warning, monitor } = parameters.performanceLimits;
  if (factor >= warning) {
    const ofPool = (amount: number) => percent(amount / originalBalance(deal), 2);
    deal.warn({
      code: 'defaults-above-base-case',
      message: `Defaults since closing are ${ofPool(actual)} of the original pool, against ${ofPool(expected)} in the base case. That re-bases the default rate by ${formatCell(factor, 'ratio')}.`,
      concern: 'performance',
      extent: factor,
      monitor: factor >= monitor ? 'negative' : undefined,
    });
  }
  return { actual, expected, factor, inLine: ratio < warning && ratio > 1 / warning };
}

export function reportedDelinquency(deal: Deal): number | undefined {
  const [delinquent, balance] = [deal.periods.at(-1)?.delinquentBalance, lastReported(deal, 'poolBalance')];
  return delinquent === undefined || !balance ? undefined : delinquent / balance;
}

export function warnOfDelinquency(deal: Deal, parameters: DealParameters): void {
  const [reported, base] = [reportedDelinquency(deal), deal.terms.pool?.delinquencyRate];
  if (!reported || base === undefined || reported <= base * parameters.performanceLimits.delinquency) return;
  deal.warn({
    code: 'delinquency-above-base-case',
    message: `Delinquent loans are ${percent(reported, 2)} of the pool, against ${percent(base, 2)} in the base case.`,
    concern: 'performance',
    extent: reported,
  });
}
