import { borrowerOf } from '@notchwatch/events';
import { letterNotch } from '@notchwatch/ratings';
import { sumOf } from '../core/arithmetic.ts';
import { listOf, percent } from '../core/format.ts';
import { monthlyRate, profileOf } from './amortisation.ts';
import { monthsBetween, Unscorable, type Deal } from './deal.ts';
import { annualRateOf, curveOf, meanRateOf, type Curve } from './default-history.ts';
import { defaultProbability, type DealParameters } from './parameters.ts';
import { amountOf, type Pool } from './pool.ts';
import { originalBalance } from './stack.ts';
import type { Line } from './tape.ts';

export interface Risk {
  readonly line: Line;
  readonly annualPd: number;
  /** Over its remaining term: its chance of default, and the amount that is expected to default. */
  readonly probability: number;
  readonly expected: number;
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
  // A revolving pool is replenished with new loans, so it ages only from the end of that period.
  const age = Math.max(monthsBetween(deal.terms.revolving?.until ?? deal.closingDate, deal.asOf), 0);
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

export const total = (values: readonly number[]): number => sumOf(values, (value) => value);

/** Each month's defaults at one annual rate for the whole pool, as shares of it. */
export function atAnnualRate({ schedule }: Pool, annualRate: number): number[] {
  const hazard = monthlyRate(annualRate);
  let owed = 1;
  return schedule.map((due, month) => {
    const defaults = owed * (1 - hazard) ** month * hazard;
    owed = Math.max(owed - due, 0);
    return defaults;
  });
}

/** The originator's history is used if it is preferred, if the terms name vintages, or if no loan has a PD. */
export function sourceOf(deal: Deal, pool: Pool, parameters: DealParameters, prefer: 'tape' | 'history') {
  const { annualDefaultRate, baseVintages } = deal.terms.pool ?? {};
  const atLeast = (rate: number | undefined) =>
    rate === undefined ? undefined : Math.max(rate, parameters.leastDefaultRate.annual);
  const scored = pool.lines.some(({ annualPd }) => annualPd !== undefined);
  const fromHistory = prefer === 'history' || baseVintages !== undefined || !scored;
  const curve = fromHistory ? curveOf(deal) : undefined;
  const [closingRate, bookRate] = [atLeast(annualDefaultRate), atLeast(annualRateOf(deal.history))];
  const flatRate = fromHistory ? (closingRate ?? bookRate) : undefined;
  // Under a curve, PDs only weigh one loan against another, and set their correlation.
  const curveRate = curve && meanRateOf(curve);
  const fallback = curveRate ?? closingRate ?? bookRate ?? pdForUnscored(deal, pool, parameters);
  const projected = project(deal, pool, ({ annualPd }) => {
    if (curve) return Math.max(annualPd ?? fallback, LEAST_PD);
    // No borrower is certain to pay, so a PD of 0 stands for one that was rounded away or is not known.
    return flatRate ?? (annualPd === 0 ? parameters.leastDefaultRate.annual : annualPd) ?? fallback;
  });
  const stated =
    closingRate === undefined ? "the originator's monthly history" : 'the base rate in the terms';
  const ofRates = flatRate === undefined ? "the borrowers' PDs" : stated;
  const source = {
    words: curve ? `the static pools of ${listOf(curve.vintages)}` : ofRates,
    curve,
    closingRate,
    projected,
    restsOnPds: !curve && flatRate === undefined,
    monthly: projected.monthly,
  };
  if (scored && !source.restsOnPds)
    warnOfUnusedPds(deal, pool, source.words, curveRate ?? flatRate ?? 0, parameters);
  if (deal.history && !fromHistory) {
    const message = `This result does not use the default history, because the tape has PDs. Name pool.baseVintages to use it.`;
    deal.warn({ code: 'history-unused', message });
  }
  if (!curve) return source;

  // A curve that has gone flat does not make the loans that are left safe.
  const { annual, ofCurve } = parameters.leastDefaultRate;
  const [rest, least] = [
    restOfCurve(deal, pool, curve),
    atAnnualRate(pool, Math.max(annual, ofCurve * meanRateOf(curve))),
  ];
  if (total(rest) >= total(least)) return { ...source, monthly: rest };
  return {
    ...source,
    monthly: least,
    words: `the floor under ${source.words}, whose curve is almost flat from here`,
  };
}

function warnOfUnusedPds(
  deal: Deal,
  { lines }: Pool,
  source: string,
  usedRate: number,
  parameters: DealParameters,
): void {
  const scored = lines.filter(({ annualPd }) => annualPd !== undefined);
  const mean = sumOf(scored, ({ amount, annualPd = 0 }) => amount * annualPd) / amountOf(scored);
  const isWorse = mean >= usedRate * parameters.performanceLimits.monitor;
  deal.warn({
    code: 'tape-pds-unused',
    message: `The tape's PDs (pd) and ratings do not set the default rate, which comes from ${source}. They average ${percent(mean, 2)} a year, against its ${percent(usedRate, 2)}.`,
    ...(isWorse && { concern: 'performance', extent: mean }),
  });
}
