import type { IsoDate } from '@notchwatch/events';
import { sumOf } from '../core/arithmetic.ts';
import { formatCell, percent } from '../core/format.ts';
import { monthsBetween, type Deal, type Period } from './deal.ts';
import type { DealParameters } from './parameters.ts';
import type { Pool } from './pool.ts';
import { usualGapOf } from './position.ts';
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

/**
 * Defaults since closing. Loans that are bought back in any quantity may be the bad ones, so they then count too. Trade
 * receivables leave their pool by credit notes all the time.
 */
function impairedBy(deal: Deal, parameters: DealParameters): (period: Period) => number {
  const removedBy = (until: IsoDate) =>
    sumOf(deal.periods, ({ date, removals = 0 }) => (date <= until ? removals : 0));
  const removed = removedBy(deal.asOf);
  const isMaterial =
    removed > 0 &&
    deal.terms.product !== 'trade-receivables' &&
    removed > parameters.removalLimit * originalBalance(deal);
  if (!isMaterial) return ({ cumulativeDefaults }) => cumulativeDefaults;
  deal.warn({
    code: 'removals',
    message: `${percent(removed / originalBalance(deal), 2)} of the original pool has been removed. That may hide bad loans, so it counts with the defaults when the base case is re-based.`,
    concern: 'performance',
    extent: removed / originalBalance(deal),
  });
  return ({ date, cumulativeDefaults }) => cumulativeDefaults + removedBy(date);
}

const averageObligor = (deal: Deal, pool: Pool): number =>
  deal.terms.pool?.obligorCount
    ? originalBalance(deal) / deal.terms.pool.obligorCount
    : pool.performing / Math.max(pool.obligorCount, 1);

/** So small that the defaults at it, divided by it, are the balance-years at risk. */
const TINY_RATE = 1e-6;

/**
 * The annual rate by which the last year's defaults have passed the base case, beyond what chance explains: two standard
 * deviations, or 2 × √(defaults × average obligor). A re-basing factor cannot show this where the base case is near zero.
 */
export function excessRunRate(
  deal: Deal,
  pool: Pool,
  expectedBy: (period: Period) => number,
  parameters: DealParameters,
): number {
  const last = lastStatingDefaults(deal);
  if (!last) return 0;
  const from = deal.periods.findLast(
    ({ date, statesDefaults }) => statesDefaults && monthsBetween(date, last.date) >= 12,
  );
  const since = (upTo: (period: Period) => number) => upTo(last) - (from ? upTo(from) : 0);
  const actual = Math.max(since(impairedBy(deal, parameters)), 0);
  const excess =
    actual - 2 * Math.sqrt(actual * averageObligor(deal, pool)) - since(onRecord(deal, expectedBy));
  if (!(excess > 0)) return 0;
  const atRisk = since(onRecord(deal, (period) => expectedAtRate(deal, TINY_RATE, period))) / TINY_RATE;
  // A few months' excess is spread over a year.
  return Math.min(excess / Math.max(atRisk, pool.performing), 1);
}

/** Of reports that give only each period's defaults: the part of the time since the one before that each leaves untold. */
function untoldParts(deal: Deal): Map<Period, number> {
  const since = deal.periods.findLast((period) => period.statesCumulative);
  const later = deal.periods.filter(({ date }) => !since || date > since.date);
  const dates = [since?.date ?? deal.closingDate, ...later.map(({ date }) => date)];
  const gaps = later.map(({ date }, index) => monthsBetween(dates[index]!, date));
  const usual = later.some(({ fromLoans }) => fromLoans) ? 1 : usualGapOf(gaps.slice(since ? 0 : 1));
  return new Map(
    later.flatMap((period, index): [Period, number][] => {
      if (!period.statesDefaults) return [[period, 1]];
      // The first period after closing is often a long one.
      return gaps[index]! > usual + (index || since ? 0 : 1) ? [[period, 1 - usual / gaps[index]!]] : [];
    }),
  );
}

/** A total since closing, less the months whose defaults are not on record: they must not count as months with none. */
function onRecord(deal: Deal, upTo: (period: Period) => number): (period: Period) => number {
  const untold = [...untoldParts(deal)].map(([period, part]) => {
    const before = deal.periods[deal.periods.indexOf(period) - 1];
    return { date: period.date, amount: part * (upTo(period) - (before ? upTo(before) : 0)) };
  });
  return (period) => upTo(period) - sumOf(untold, ({ date, amount }) => (date <= period.date ? amount : 0));
}

function warnOfGaps(deal: Deal): void {
  const [after] = untoldParts(deal).keys();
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
  base: { readonly remaining: number; readonly expectedBy: (period: Period) => number },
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
  const [actual, expected] = [impairedBy(deal, parameters)(period), onRecord(deal, base.expectedBy)(period)];
  const { lifetimeShare, obligors, floor } = parameters.rebasing;
  const weight = Math.max(lifetimeShare * (expected + base.remaining), obligors * averageObligor(deal, pool));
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
