import type { Trigger } from '@notchwatch/events';
import { sumOf } from '../core/arithmetic.ts';
import { lastReported, monthsBetween, Unscorable, type Deal, type Period } from './deal.ts';
import { balanceThrough, originalBalance, stackOf, type Stack } from './stack.ts';

/** Figures that a methodology has worked out itself, as of the deal's date. */
export interface Measured {
  /** The performing loans. */
  readonly poolBalance?: number;
  readonly ltv?: number;
  readonly dscr?: number;
}

export const ratedPrincipal = ({ notes }: Stack): number =>
  sumOf(notes, (note) => (note.rated ? note.principal : 0));

/** The last class that a coverage test counts. */
export const coveredRank = ({ trancheId }: Trigger, { notes }: Stack): number =>
  notes.findLast((note) => (trancheId === undefined ? note.rated : note.trancheId === trancheId))?.rank ?? -1;

/** With nothing left to cover, a coverage test is met. */
export const NOTHING_TO_COVER = 1000;
export const coverage = (cover: number, due: number): number => (due > 0 ? cover / due : NOTHING_TO_COVER);

const interestThrough = ({ classes }: Stack, rank: number): number =>
  sumOf(classes.slice(0, rank + 1), ({ interest }) => interest);

/** The deal as one report left it. It warns of nothing, and passes over tranches that the terms lack. */
export function dealAt(deal: Deal, index: number): Deal {
  const known = new Set(deal.terms.tranches?.map(({ trancheId }) => trancheId));
  const period = deal.periods[index]!;
  const tranches = period.tranches?.filter(({ trancheId }) => known.has(trancheId));
  const periods = [...deal.periods.slice(0, index), { ...period, tranches }];
  return { ...deal, asOf: period.date, periods, warn: () => {} };
}

export function stackIfSound(deal: Deal): Stack | undefined {
  try {
    return stackOf(deal);
  } catch (error) {
    if (error instanceof Unscorable) return undefined;
    throw error;
  }
}

/** A bucket that is left out counts as missing, and not as empty. */
function delinquentIn(period: Period, daysPastDue = 30): number {
  const { delinquentBalance, delinquent30 = NaN, delinquent60 = NaN, delinquent90 = NaN } = period;
  if (daysPastDue === 90) return delinquent90;
  if (daysPastDue === 60) return delinquent60 + delinquent90;
  return delinquentBalance ?? delinquent30 + delinquent60 + delinquent90;
}

/** The months that the latest report covers, and the pool at their start. */
function latestPeriod(deal: Deal, period: Period): { years: number; opening: number } {
  const before = deal.periods.at(-2);
  const usual = deal.terms.testEveryMonths ?? 1;
  const months = monthsBetween(before?.date ?? deal.closingDate, period.date);
  const opening = period.openingBalance ?? (before ? before.poolBalance : originalBalance(deal));
  // After a missing report, a period's figures may be of the whole gap or of its end, so they are not read.
  const years = months > usual + (before ? 0 : 1) ? NaN : Math.max(months, 1) / 12;
  return { years, opening: opening ?? period.poolBalance ?? NaN };
}

export function principalCoverage(trigger: Trigger, stack: Stack | undefined, pool: number): number {
  if (!stack || stack.notes.length === 0) return NaN;
  const notes =
    trigger.trancheId === undefined
      ? ratedPrincipal(stack)
      : balanceThrough(stack, coveredRank(trigger, stack));
  return Number.isNaN(pool) ? NaN : coverage(pool + stack.principalCash, notes);
}

/** A ratio to a pool that has run off has no meaning. */
const shareOf = (amount: number, pool: number): number => (pool > 0 ? amount / pool : NaN);

/** A trigger's figure in the deal's latest report, or NaN if the report does not give it. */
export function reportedReading(trigger: Trigger, deal: Deal, stackThen: () => Stack | undefined): number {
  const period = deal.periods.at(-1)!;
  const { years, opening } = latestPeriod(deal, period);
  const interestCover = (yearly: number) => {
    const stack = Number.isNaN(yearly) ? undefined : stackThen();
    if (!stack) return NaN;
    const rank = coveredRank(trigger, stack);
    const due = interestThrough(stack, rank);
    return due === 0 && balanceThrough(stack, rank) > 0 ? NaN : coverage(yearly, due);
  };
  switch (trigger.metric) {
    case 'cumulative-default-rate':
      return period.statesDefaults ? period.cumulativeDefaults / originalBalance(deal) : NaN;
    case 'default-rate': {
      const ofThisPeriod = period.statesDefaults && (deal.periods.at(-2)?.statesDefaults ?? true);
      return ofThisPeriod ? shareOf(period.defaults, opening) / years : NaN;
    }
    case 'delinquency-rate':
      return shareOf(delinquentIn(period, trigger.daysPastDue), lastReported(deal, 'poolBalance') ?? NaN);
    case 'excess-spread-rate':
      return shareOf(period.excessSpread ?? NaN, opening) / years;
    case 'overcollateralisation':
    case 'principal-coverage':
      return principalCoverage(trigger, stackThen(), period.poolBalance ?? NaN);
    case 'interest-coverage':
      return interestCover(
        (period.interestCollected ?? NaN) / years - opening * (deal.terms.waterfall?.feeRate ?? 0),
      );
    case 'dscr':
      return interestCover(period.netCashFlow ?? NaN);
    case 'cash-reserve':
      return period.cashReserve ?? NaN;
    default:
      return NaN;
  }
}

/** The figure as it stands, from the terms, older reports or the methodology. NaN if there is none. */
export function standingReading(
  trigger: Trigger,
  deal: Deal,
  stack: Stack | undefined,
  measured: Measured,
): number {
  switch (trigger.metric) {
    case 'cumulative-default-rate':
      return (
        (deal.periods.findLast(({ statesDefaults }) => statesDefaults)?.cumulativeDefaults ?? NaN) /
        originalBalance(deal)
      );
    case 'overcollateralisation':
    case 'principal-coverage':
      return principalCoverage(trigger, stack, measured.poolBalance ?? NaN);
    case 'cash-reserve':
      return lastReported(deal, 'cashReserve') ?? deal.terms.cashReserve ?? 0;
    case 'ltv':
    case 'dscr':
      return measured[trigger.metric] ?? NaN;
    default:
      return NaN;
  }
}
