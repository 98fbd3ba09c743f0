import {
  daysBetween,
  type DealTerms,
  type IsoDate,
  type RecordedEvent,
  type ServicerReport,
} from '@notchwatch/events';
import { sumOf } from '../core/arithmetic.ts';

/** How far a report's sums may be out, as a share of the opening pool. */
export const REPORT_TOLERANCE = 0.005;

/** The most that a pool is taken to earn in a year, where neither the report nor the terms say. */
const HIGHEST_YIELD = 0.3;

export const monthsBetween = (from: IsoDate, to: IsoDate): number =>
  Math.round(daysBetween(from, to) / 30.4375);

/** The months from one report to the next: the shortest of these gaps, from a month to a year. */
export const usualGapOf = (gaps: readonly number[]): number => Math.max(Math.min(...gaps, 12), 1);

/** A report with its date and its defaults since closing. */
export type Dated = ServicerReport & { readonly date: IsoDate; readonly cumulativeDefaults: number };

/** The balances in the last report that added up, or at closing, and what later reports say has flowed since. */
export interface Position {
  readonly date: IsoDate;
  readonly pool?: number;
  /** The largest that the pool has been. */
  readonly largestPool?: number;
  /** The months that the pool's loans then had to run. */
  readonly termMonths?: number;
  /** The terms or a report gave that figure. Otherwise it is the longest on the tape. */
  readonly statesTerm: boolean;
  readonly cumulativeDefaults: number;
  /** The last delinquent balance that was given. */
  readonly arrears?: Pick<Dated, 'date' | 'cumulativeDefaults'> & { readonly amount: number };
  /** The rated ones. A retained piece may shrink by its losses. */
  readonly notes: ReadonlyMap<string, number>;
  readonly cashReserve?: number;
  /** Principal and recoveries that have not reached the notes. */
  readonly unspent: number;
  readonly since: Readonly<Record<'purchases' | 'recoveries' | 'principalCollected' | 'removals', number>>;
}

const NOTHING_SINCE = { purchases: 0, recoveries: 0, principalCollected: 0, removals: 0 };

export function closingPosition(
  { pool, tranches = [], cashReserve }: Partial<DealTerms>,
  date: IsoDate,
  tape?: RecordedEvent<'loans.reported'>,
): Position {
  const longest = tape?.data.loans.reduce((most, { termMonths = 0 }) => Math.max(most, termMonths), 0);
  const notes = tranches.filter(
    ({ pays, rated, originator }) => pays !== 'interest-only' && rated !== false && !originator,
  );
  return {
    date,
    pool: pool?.originalBalance,
    largestPool: pool?.originalBalance,
    termMonths:
      pool?.termMonths ?? (tape && longest ? longest + monthsBetween(date, tape.effectiveDate) : undefined),
    statesTerm: pool?.termMonths !== undefined,
    cumulativeDefaults: 0,
    notes: new Map(notes.map(({ trancheId, balance }) => [trancheId, balance])),
    cashReserve,
    unspent: 0,
    since: NOTHING_SINCE,
  };
}

/** The flows from the position up to and including this report. */
export const flowsTo = ({ since }: Position, report: ServicerReport): Position['since'] => ({
  purchases: since.purchases + (report.purchases ?? 0),
  recoveries: since.recoveries + (report.recoveries ?? 0),
  principalCollected: since.principalCollected + (report.principalCollected ?? 0),
  removals: since.removals + (report.removals ?? 0),
});

/** By how much the notes that the report lists have been paid down. A write-down is no payment. */
export const paidOnNotes = ({ notes }: Position, { tranches = [] }: ServicerReport): number =>
  sumOf(tranches, ({ trancheId, balance, writeDown = 0, negativeInterestReduction = 0 }) => {
    const before = notes.get(trancheId);
    return before === undefined ? 0 : Math.max(before - balance - writeDown - negativeInterestReduction, 0);
  });

/** The most that can have come in, for a report with a pool balance. Defaults count, since they may be written off. */
export function cashFrom(position: Position, report: Dated, terms: Partial<DealTerms>) {
  const { pool = 0, date, unspent } = position;
  const years = Math.max(monthsBetween(date, report.date), 1) / 12;
  const guessed = report.interestCollected === undefined ? HIGHEST_YIELD : 0;
  const fall = Math.max(pool - (report.poolBalance ?? pool), 0);
  return {
    principal: unspent + fall + flowsTo(position, report).recoveries,
    interest: Math.max(
      (report.interestCollected ?? 0) * years * 12,
      pool * (terms.pool?.yield ?? guessed) * years,
    ),
  };
}

/** The position after a report. One whose balances are in doubt adds only its flows. */
export function rolledForward(
  position: Position,
  report: Dated,
  terms: Partial<DealTerms>,
  inDoubt: boolean,
): Position {
  const { date, poolBalance, tranches = [], remainingTermMonths, cumulativeDefaults } = report;
  if (inDoubt) return { ...position, since: flowsTo(position, report) };
  const listed = tranches.filter(({ trancheId }) => position.notes.has(trancheId));
  const notes = new Map([
    ...position.notes,
    ...listed.map(({ trancheId, balance }) => [trancheId, balance] as const),
  ]);
  const cashReserve = report.cashReserve ?? position.cashReserve;
  const paid = paidOnNotes(position, report);
  if (poolBalance === undefined)
    return {
      ...position,
      notes,
      cashReserve,
      unspent: position.unspent - paid,
      since: flowsTo(position, report),
    };
  const { principal, interest } = cashFrom(position, report, terms);
  // With no earlier pool to start from, all that the notes exceed this one by may be in hand. Interest may wait for a payment date.
  const unspent =
    position.pool === undefined
      ? sumOf(notes.values(), (balance) => balance) - poolBalance
      : principal - paid + (paid > 0 ? position.cumulativeDefaults - cumulativeDefaults : interest);
  const { termMonths } = position;
  return {
    date,
    pool: poolBalance,
    largestPool: Math.max(position.largestPool ?? 0, poolBalance),
    termMonths: remainingTermMonths ?? (termMonths && termMonths - monthsBetween(position.date, date)),
    statesTerm: position.statesTerm || remainingTermMonths !== undefined,
    cumulativeDefaults,
    arrears:
      report.delinquentBalance === undefined
        ? position.arrears
        : { date, cumulativeDefaults, amount: report.delinquentBalance },
    notes,
    cashReserve,
    unspent: Math.max(unspent, report.principalCash ?? 0),
    since: NOTHING_SINCE,
  };
}
