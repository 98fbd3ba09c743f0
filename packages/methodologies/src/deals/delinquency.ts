import { daysBetween, type IsoDate } from '@notchwatch/events';
import { sumOf } from '../core/arithmetic.ts';
import { percent } from '../core/format.ts';
import { lastReported, type Deal, type Period } from './deal.ts';
import { annualRateOf, curveOf, meanRateOf } from './default-history.ts';
import type { DealParameters } from './parameters.ts';
import { originalBalance, TAIL_OF_POOL } from './stack.ts';
import { SAME_DATE_DAYS } from './write-offs.ts';

/** 30 to 59 days past due, 60 to 89, and 90 or more. */
export type Buckets = readonly [number, number, number];

/** Delinquent loans, as shares of the pool. */
export interface Arrears {
  readonly date: IsoDate;
  readonly rate: number;
  /** They may add up to less than `rate`. */
  readonly buckets?: Buckets;
}

export const bucketsOf = ({ delinquent30, delinquent60, delinquent90 }: Period): Buckets | undefined =>
  (delinquent30 ?? delinquent60 ?? delinquent90) === undefined
    ? undefined
    : [delinquent30 ?? 0, delinquent60 ?? 0, delinquent90 ?? 0];

const over = ([a, b, c]: Buckets, whole: number): Buckets => [a / whole, b / whole, c / whole];

function onTape({ tape }: Deal): Arrears | undefined {
  const loans = tape?.data.loans.filter(({ defaulted }) => !defaulted) ?? [];
  const pool = sumOf(loans, ({ balance }) => balance);
  if (!tape || pool === 0 || !loans.some(({ daysPastDue }) => daysPastDue !== undefined)) return undefined;
  const within = (from: number, to: number) =>
    sumOf(loans, ({ daysPastDue = 0, balance }) => (daysPastDue >= from && daysPastDue < to ? balance : 0));
  const buckets = over([within(30, 60), within(60, 90), within(90, Infinity)], pool);
  return { date: tape.effectiveDate, rate: sumOf(buckets, (share) => share), buckets };
}

/** Where there is no total, a bucket that is left out keeps its last share. */
function arrearsIn(period: Period, pool: number, last: Arrears | undefined): Arrears | undefined {
  const [{ date, delinquentBalance: total }, stated] = [period, bucketsOf(period)];
  if (total !== undefined)
    return { date, rate: Math.min(total / pool, 1), buckets: stated && over(stated, Math.max(pool, total)) };
  if (!stated) return undefined;
  const share = (amount: number | undefined, at: 0 | 1 | 2) =>
    amount === undefined ? (last?.buckets?.[at] ?? 0) : amount / pool;
  const buckets = [
    share(period.delinquent30, 0),
    share(period.delinquent60, 1),
    share(period.delinquent90, 2),
  ] as const;
  const sum = sumOf(buckets, (part) => part);
  return { date, rate: Math.min(sum, 1), buckets: over(buckets, Math.max(sum, 1)) };
}

/**
 * The arrears at each report. One that leaves them out is no good news, so those before it stand. The last entry is
 * the tape's, if that is newer, or as new and says more.
 */
export function arrearsSeries(deal: Deal): (Arrears | undefined)[] {
  let [pool, last]: [number | undefined, Arrears | undefined] = [deal.terms.pool?.originalBalance, undefined];
  const series = deal.periods.map((period) => {
    pool = period.poolBalance ?? pool;
    last = (pool ? arrearsIn(period, pool, last) : undefined) ?? last;
    return last;
  });
  const [taped, reported] = [onTape(deal), series.at(-1)];
  if (!taped) return series;
  const lead = reported ? daysBetween(reported.date, taped.date) : Infinity;
  const saysMore = !reported?.buckets && lead >= -SAME_DATE_DAYS;
  if (lead <= SAME_DATE_DAYS && !saysMore) return series;
  // A status of "delinquent" is read as 30 days, and does not say that later arrears have gone.
  const givesDays = deal.tape?.data.loans.some(
    ({ daysPastDue = 0 }) => daysPastDue !== 0 && daysPastDue !== 30,
  );
  if (reported && taped.rate > 0 && !givesDays)
    return [
      ...series.slice(0, -1),
      { ...reported, date: taped.date, rate: Math.max(taped.rate, reported.rate) },
    ];
  const rate = lead <= SAME_DATE_DAYS ? Math.max(taped.rate, reported?.rate ?? 0) : taped.rate;
  return [...series.slice(0, -1), { ...taped, rate }];
}

/** The rate in the terms or, without one, a year's expected defaults. */
export function usualRate(
  deal: Pick<Deal, 'terms' | 'history'>,
  parameters: Pick<DealParameters, 'delinquency'>,
): number {
  const { delinquencyRate, annualDefaultRate } = deal.terms.pool ?? {};
  if (delinquencyRate !== undefined) return delinquencyRate;
  const curve = deal.history?.vintages && curveOf(deal);
  const ofCurve = curve && meanRateOf(curve);
  return Math.max(
    annualDefaultRate ?? ofCurve ?? annualRateOf(deal.history) ?? 0,
    parameters.delinquency.usual,
  );
}

export interface Trend {
  readonly rate: number;
  readonly usual: number;
  readonly high: boolean;
  /** The lowest of the three reports before, if it has climbed from there. */
  readonly climbedFrom?: number;
}

const REPORTS_COMPARED = 3;

/** Whether delinquency was high or climbing, at each report. */
export function delinquencyTrends(deal: Deal, parameters: DealParameters): (Trend | undefined)[] {
  const rates = arrearsSeries(deal).map((arrears) => arrears?.rate);
  if (!rates.some(Boolean)) return [];
  const usual = usualRate(deal, parameters);
  const { climb, leastClimb } = parameters.delinquency;
  return rates.map((rate, index) => {
    if (rate === undefined) return undefined;
    const before = rates
      .slice(Math.max(index - REPORTS_COMPARED, 0), index)
      .filter((one) => one !== undefined);
    const lowest = Math.min(...before);
    const climbing =
      rate >= (before.at(-1) ?? Infinity) && rate >= Math.max(lowest * climb, lowest + leastClimb);
    const high = rate > usual * parameters.performanceLimits.delinquency;
    return { rate, usual, high, climbedFrom: climbing ? lowest : undefined };
  });
}

export function warnOfDelinquency(deal: Deal, parameters: DealParameters): void {
  const [arrears, latest] = [arrearsSeries(deal).at(-1), deal.periods.at(-1)];
  if (latest && !arrears)
    deal.warn({
      code: 'delinquency-never-reported',
      message: 'The reports give no delinquency, which is the earliest sign of trouble.',
    });
  if (
    arrears?.rate &&
    latest?.faults.length === 0 &&
    daysBetween(arrears.date, latest.date) > SAME_DATE_DAYS
  ) {
    const message = `The report of ${latest.date} gives no delinquency, so the ${percent(arrears.rate, 2)} of ${arrears.date} stands.`;
    deal.warn({ code: 'delinquency-unreported', message, concern: 'data-quality' });
  }
  const trend = delinquencyTrends(deal, parameters).at(-1);
  if (!trend) return;
  const { rate, usual, high, climbedFrom } = trend;
  const { delinquency: limit } = parameters.performanceLimits;
  // A new pool's arrears climb from nothing to their usual level, which is no news.
  const climbsPast = climbedFrom !== undefined && rate > usual && rate >= climbedFrom * limit;
  const tail = Math.min(
    (lastReported(deal, 'poolBalance') ?? Infinity) / (TAIL_OF_POOL * originalBalance(deal)),
    1,
  );
  if (tail < 1 ? rate * tail <= usual * limit : !high && !climbsPast) return;
  const base = deal.terms.pool?.delinquencyRate === undefined ? 'taken as usual' : 'in the base case';
  const climbing = climbedFrom === undefined ? '' : `, and have climbed from ${percent(climbedFrom, 2)}`;
  deal.warn({
    code: 'delinquency-above-base-case',
    message: `Delinquent loans are ${percent(rate, 2)} of the pool, against ${percent(usual, 2)} ${base}${climbing}.`,
    concern: 'performance',
    extent: rate,
  });
}
