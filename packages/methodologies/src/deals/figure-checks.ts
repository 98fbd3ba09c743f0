import { modelOf } from '@notchwatch/events';
import { sumOf } from '../core/arithmetic.ts';
import { notesIn, revolves, shown, type Check, type Fault } from './check.ts';
import { flowsTo, monthsBetween, paidOnNotes } from './position.ts';

const ARREARS = ['delinquentBalance', 'delinquent30', 'delinquent60', 'delinquent90'] as const;

function arrearsAddUp({ report, stated, tolerance }: Check): Fault | undefined {
  const { delinquentBalance: total = 0, poolBalance = Infinity } = report;
  const limit = Math.min(stated.delinquentBalance ?? Infinity, poolBalance);
  if (total <= limit * (1 + tolerance)) return undefined;
  const whole = limit === poolBalance ? 'pool' : 'total';
  return {
    code: 'buckets-disagree',
    message: `has delinquency buckets that add up to ${shown(total)}, more than its ${whole} of ${shown(limit)}.`,
  };
}

/** A fraction or a percentage, where an amount belongs. */
function arrearsAreAmounts({ report }: Check): Fault | undefined {
  const { poolBalance = 0 } = report;
  const largest = Math.max(...ARREARS.map((name) => report[name] ?? 0));
  if (largest === 0 || largest > 100 || poolBalance < 100_000 * largest) return undefined;
  const message = `gives delinquent loans of ${largest} in a pool of ${shown(poolBalance)}. That looks like a rate, and must be an amount.`;
  return { code: 'arrears-not-amount', message, discards: ARREARS };
}

/** Arrears of this share of the pool do not shrink ten times within a quarter, unless they default or are removed. */
const HEAVY_ARREARS = 0.05;

function arrearsGoSomewhere({ report, position }: Check): Fault | undefined {
  const { arrears, pool = 0 } = position;
  const now = report.delinquentBalance;
  if (!arrears || now === undefined || arrears.amount < HEAVY_ARREARS * pool) return undefined;
  const gone = report.cumulativeDefaults - arrears.cumulativeDefaults + flowsTo(position, report).removals;
  const left = pool > 0 ? Math.min((report.poolBalance ?? pool) / pool, 1) : 1;
  if (monthsBetween(arrears.date, report.date) > 3 || now + gone >= (left * arrears.amount) / 10)
    return undefined;
  const message = `gives delinquent loans of ${shown(now)}, against ${shown(arrears.amount)} on ${arrears.date}, and only ${shown(gone)} has defaulted or been removed since.`;
  return { code: 'arrears-vanished', message, discards: ARREARS };
}

/** Neither what awaits recovery nor what is recovered can pass all that has defaulted. Interest may add a little. */
const withinDefaults =
  (name: 'defaultedBalance' | 'recoveries') =>
  ({ report, position, tolerance }: Check): Fault | undefined => {
    const { largestPool } = position;
    const hasLeft =
      largestPool === undefined
        ? Infinity
        : largestPool - (report.poolBalance ?? 0) + report.cumulativeDefaults;
    const most = report.statesCumulative ? report.cumulativeDefaults : hasLeft;
    const amount = report[name] ?? 0;
    if (amount <= 1.1 * most + tolerance * (report.poolBalance ?? 0)) return undefined;
    const message = `gives ${name} of ${shown(amount)}, though no more than ${shown(most)} has ever defaulted.`;
    return { code: `beyond-defaults:${name}`, message, discards: [name] };
  };

/** The term may run down faster than time, but not to under half of what is left, less a quarter of a year. */
function termRunsDown(check: Check): Fault | undefined {
  const { report, position } = check;
  const { remainingTermMonths: term } = report;
  if (term === undefined || !position.statesTerm || revolves(check)) return undefined;
  const left = (position.termMonths ?? 0) - monthsBetween(position.date, report.date);
  if (term >= left / 2 - 3) return undefined;
  const message = `gives a remaining term of ${term} months, where ${Math.round(left)} should be left.`;
  return { code: 'term-fell', message, discards: ['remainingTermMonths'] };
}

/** With no pool behind them, notes are paid from the cash flow. More than that needs a sale, and so new terms. */
function notesWithoutPool({ report, previous, position, terms }: Check): Fault | undefined {
  const model = modelOf(terms.product);
  if (model === 'pool' || report.tranches?.every(({ balance }) => balance === 0)) return undefined;
  const [paid, owed] = [paidOnNotes(position, report), notesIn(position)];
  const years = Math.max(monthsBetween(previous?.date ?? position.date, report.date), 12) / 12;
  const income = sumOf(terms.properties ?? [], ({ netCashFlow }) => netCashFlow) * years;
  const isOtherUnit = report.tranches?.some(
    ({ trancheId, balance }) => balance > 0 && balance * 200 < (position.notes.get(trancheId) ?? 0),
  );
  if (!isOtherUnit && (model !== 'real-estate' || paid <= Math.max(income, owed / 10))) return undefined;
  const message = `shows ${shown(paid)} paid on notes of ${shown(owed)}, which the cash flow cannot have done. Check the unit, and restate the terms after a sale.`;
  return { code: 'notes-against-income', message, doubtsBalances: true };
}

/** Even a seasonal property earns under this multiple of its stabilised cash flow. */
const HIGHEST_SEASON = 4;

function cashFlowInScale({ report, previous, position, terms }: Check): Fault | undefined {
  if (modelOf(terms.product) === 'pool') return undefined;
  const stabilised = sumOf(terms.properties ?? [], ({ netCashFlow }) => netCashFlow);
  const usual = stabilised || Math.max(previous?.netCashFlow ?? 0, notesIn(position) / 2);
  if (!usual || (report.netCashFlow ?? 0) <= HIGHEST_SEASON * usual) return undefined;
  const message = `gives a net cash flow of ${shown(report.netCashFlow ?? 0)}, where about ${shown(usual)} is to be expected. Check the unit.`;
  return { code: 'cash-flow-scale', message, discards: ['netCashFlow'] };
}

/** Checks of single figures, each of which could make a deal look better by itself. */
export const FIGURE_CHECKS: readonly ((check: Check) => Fault | undefined)[] = [
  (check) => arrearsAreAmounts(check) ?? arrearsAddUp(check) ?? arrearsGoSomewhere(check),
  withinDefaults('defaultedBalance'),
  withinDefaults('recoveries'),
  termRunsDown,
  notesWithoutPool,
  cashFlowInScale,
];
