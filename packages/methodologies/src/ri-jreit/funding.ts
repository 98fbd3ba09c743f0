import {
  addMonths,
  compareText,
  daysBetween,
  nameKey,
  type Borrowing,
  type IsoDate,
} from '@notchwatch/events';
import { sumOf } from '../core/arithmetic.ts';
import type { Parameters } from './parameters.ts';
import { coveredMean, slicesOf, type Portfolio } from './portfolio.ts';

const DAYS_A_YEAR = 365.25;
const balanceOf = ({ balance }: Borrowing): number => balance;

/** The most that falls due in any twelve months. Overdue debt falls due at once. */
function peakMaturities(borrowings: readonly Borrowing[], date: IsoDate): number {
  const ladder = borrowings
    .map(({ maturityDate, balance }) => ({ due: maturityDate < date ? date : maturityDate, balance }))
    .sort((a, b) => compareText(a.due, b.due));
  let [peak, inWindow, first] = [0, 0, 0];
  for (const { due, balance } of ladder) {
    inWindow += balance;
    const opens = addMonths(due, -12);
    for (let oldest = ladder[first]; oldest && oldest.due <= opens; oldest = ladder[++first])
      inWindow -= oldest.balance;
    peak = Math.max(peak, inWindow);
  }
  return peak;
}

/** Section 3: procurement duration, and the spread of lenders and maturities. */
export function measureFunding(schedule: readonly Borrowing[], date: IsoDate, parameters: Parameters) {
  const borrowings = schedule.filter(({ balance }) => balance > 0);
  const debt = sumOf(borrowings, balanceOf);
  const mean = (figureOf: (borrowing: Borrowing) => number | boolean | undefined) =>
    coveredMean(borrowings, balanceOf, figureOf, parameters);
  const bilateral = borrowings.filter(({ kind = 'loan' }) => kind === 'loan');
  const [largestLender] = slicesOf(bilateral, ({ lender }) => nameKey(lender), balanceOf, debt);

  const ladder = Array.from({ length: parameters.projectionYears + 1 }, (_, year) =>
    addMonths(date, 12 * year),
  );
  const inAYear = addMonths(date, 12);
  return {
    borrowings,
    /** By year from 0: the debt that a change in rates has reached. Debt not known to be fixed floats. */
    repriced: ladder.map((end) =>
      sumOf(borrowings, (loan) => (!loan.fixedRate || loan.maturityDate <= end ? loan.balance : 0)),
    ),
    metrics: {
      debt,
      debtDueInAYear: sumOf(borrowings, (loan) => (loan.maturityDate <= inAYear ? loan.balance : 0)),
      averageRate: mean(({ rate }) => rate),
      averageYearsToMaturity: mean((loan) => Math.max(0, daysBetween(date, loan.maturityDate)) / DAYS_A_YEAR),
      longTermShare: mean(({ maturityDate }) => maturityDate > inAYear),
      fixedRateShare: mean(({ fixedRate }) => fixedRate),
      securedShare: mean(({ secured }) => secured),
      largestLenderShare: debt > 0 ? (largestLender?.share ?? 0) : null,
      peakMaturityShare: debt > 0 ? peakMaturities(borrowings, date) / debt : null,
    },
  };
}

export type Funding = ReturnType<typeof measureFunding>;

/** The share of property value that is free to pledge. Secured debt with nothing marked as pledged leaves it unknown. */
export function collateralMarginOf({ owned, metrics }: Portfolio, funding: Funding): number | null {
  const pledged = sumOf(owned, (asset) => (asset.pledged ? asset.value : 0));
  if (pledged > 0) return 1 - pledged / metrics.assessedValue;
  if (funding.borrowings.some(({ secured }) => secured)) return null;
  const knownFree = funding.metrics.securedShare === 0 || owned.every((asset) => asset.pledged === false);
  return knownFree ? 1 : null;
}
