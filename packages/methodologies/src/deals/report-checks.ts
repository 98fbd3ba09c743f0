import { sumOf } from '../core/arithmetic.ts';
import { percent } from '../core/format.ts';
import { notesIn, revolves, shown, type Check, type Fault, type Report } from './check.ts';
import { FIGURE_CHECKS } from './figure-checks.ts';
import { cashFrom, flowsTo, monthsBetween, paidOnNotes } from './position.ts';

/** A balance above this multiple of its highest so far is taken to be in another unit. */
export const IMPLAUSIBLE_GROWTH = 2;
/** Units differ by ten times at the least, and mostly by a thousand. */
const SMALLEST_UNIT = 8;
const LARGE_UNIT = 200;

/** How much larger than ever a revolving pool may become without saying what it bought. */
const REVOLVING_GROWTH = 1.25;

/** The part of the pool that is left, unless the report or the loans' term accounts for its fall. */
function unexplainedFall({
  report,
  position,
  tolerance,
}: Check): { left: number; months: number } | undefined {
  const opening = position.pool ?? notesIn(position);
  const months = Math.max(monthsBetween(position.date, report.date), 1);
  if (!report.poolBalance || !opening || (position.termMonths ?? Infinity) <= months + 1) return undefined;
  const { principalCollected, removals } = flowsTo(position, report);
  const gone = principalCollected + removals + report.cumulativeDefaults - position.cumulativeDefaults;
  // Another unit shrinks every class alike, while real cash repays one in full.
  const repaysOne = report.tranches?.some(
    ({ trancheId, balance }) => balance === 0 && position.notes.get(trancheId),
  );
  const left = (report.poolBalance + gone) / opening;
  return repaysOne || left >= 1 - tolerance ? undefined : { left, months };
}

/** Why the report's amounts cannot be in the unit of those before it. */
export function scaleFaultIn(check: Check): string | undefined {
  const { report, position } = check;
  if (report.poolBalance === undefined) return undefined;
  const against = (amount: number, when: string) =>
    `poolBalance in the report of ${report.date}: ${shown(report.poolBalance ?? 0)} against ${shown(amount)} ${when}. Check the unit.`;
  const { largestPool, pool } = position;
  const inNotes = 'of notes';
  const growth = revolves(check) ? SMALLEST_UNIT : IMPLAUSIBLE_GROWTH;
  const most = largestPool
    ? growth * (largestPool + flowsTo(position, report).purchases)
    : LARGE_UNIT * notesIn(position);
  if (most > 0 && report.poolBalance > most)
    return largestPool ? against(largestPool, 'at its highest') : against(notesIn(position), inNotes);
  const fall = unexplainedFall(check);
  if (!fall || fall.left >= Math.max(SMALLEST_UNIT ** -Math.max(fall.months / 3, 1), 1 / LARGE_UNIT))
    return undefined;
  return pool ? against(pool, `on ${position.date}`) : against(notesIn(position), inNotes);
}

/** No report is missing between the two, so that the figures "since the report before" are since that one. */
function follows({ report, previous, position }: Check): boolean {
  return monthsBetween(previous?.date ?? position.date, report.date) <= 1;
}

const closingFrom = (
  opening: number,
  { purchases = 0, principalCollected = 0, defaults, removals = 0 }: Report,
) => opening + purchases - principalCollected - defaults - removals;

/** Opening balance + purchases − principal − defaults − removals = closing balance. */
function rollsForward(check: Check): Fault | undefined {
  const { report, stated, previous, position, tolerance } = check;
  const { poolBalance, principalCollected, purchases, removals = 0 } = report;
  if (poolBalance === undefined || principalCollected === undefined) return undefined;
  const last = previous ? previous.poolBalance : position.pool;
  // After a report that failed, the last closing balance may be the figure that was wrong.
  const opening = report.openingBalance ?? (previous?.faults.length ? undefined : last);
  if (opening === undefined) return undefined;
  const isWhole = report.openingBalance !== undefined || follows(check);
  // A first or late report's cumulative defaults go back further than its opening balance.
  const knowsDefaults =
    stated.defaults !== undefined || (stated.cumulativeDefaults !== undefined && follows(check));
  const defaults =
    stated.defaults ?? (knowsDefaults || report.openingBalance === undefined ? report.defaults : 0);
  const expected = closingFrom(opening, { ...report, defaults });
  const gap = poolBalance - expected;
  const mayBeLower = !isWhole || !knowsDefaults;
  const mayBeHigher = purchases === undefined && revolves(check);
  if (Math.abs(gap) <= tolerance * opening || (gap < 0 ? mayBeLower : mayBeHigher)) return undefined;
  const others =
    (purchases ? ` plus ${shown(purchases)} bought` : '') +
    (removals ? ` less ${shown(removals)} removed` : '');
  return {
    code: 'roll-forward',
    message: `does not roll forward: an opening pool of ${shown(opening)} less ${shown(principalCollected)} of principal and ${shown(defaults)} of defaults${others} is ${shown(expected)}, but it closes at ${shown(poolBalance)}.`,
  };
}

function opensWhereLastClosed(check: Check): Fault | undefined {
  const { report, previous, tolerance } = check;
  const [opening, closed] = [report.openingBalance, previous?.poolBalance];
  if (opening === undefined || closed === undefined || !follows(check) || previous?.faults.length)
    return undefined;
  if (Math.abs(opening - closed) <= tolerance * closed) return undefined;
  return {
    code: 'opening-balance',
    message: `opens with a pool of ${shown(opening)}, but that of ${previous?.date} closed at ${shown(closed)}.`,
  };
}

function poolOnlyShrinks(check: Check): Fault | undefined {
  const { report, position, tolerance } = check;
  const { pool, date, largestPool = 0 } = position;
  if (pool === undefined || report.poolBalance === undefined) return undefined;
  if (revolves(check) && report.poolBalance <= REVOLVING_GROWTH * largestPool) return undefined;
  const { purchases } = flowsTo(position, report);
  const defaults = Math.max(report.cumulativeDefaults - position.cumulativeDefaults, 0);
  const most = pool + purchases - defaults;
  if (report.poolBalance <= most + tolerance * pool) return undefined;
  return {
    code: 'pool-grew',
    message: `does not roll forward: the pool of ${shown(pool)} on ${date} less ${shown(defaults)} of defaults${purchases ? ` plus ${shown(purchases)} bought` : ''} leaves ${shown(most)} at most, but it closes at ${shown(report.poolBalance)}.`,
    doubtsBalances: true,
  };
}

function fallIsExplained(check: Check): Fault | undefined {
  const { report, position } = check;
  const fall = unexplainedFall(check);
  if (!fall || position.pool === undefined || fall.left >= 0.5 ** fall.months) return undefined;
  return {
    code: 'pool-fell',
    message: `has a pool of ${shown(report.poolBalance ?? 0)}, against ${shown(position.pool)} on ${position.date}, and gives no principalCollected that explains the fall.`,
    doubtsBalances: true,
  };
}

function defaultsAddUp(check: Check): Fault | undefined {
  const { report, stated, previous, position, tolerance } = check;
  const { cumulativeDefaults: cumulative, defaults } = stated;
  const before = previous?.cumulativeDefaults ?? 0;
  if (cumulative === undefined) return undefined;
  if (cumulative < before)
    return {
      code: 'defaults-fell',
      message: `gives cumulative defaults of ${shown(cumulative)}, below the ${shown(before)} of an earlier one, which stands.`,
    };
  // The period's defaults may be fewer than the rise if a report is missing, but never more.
  const slack = Math.max(tolerance * cumulative, (tolerance * (position.pool ?? 0)) / 100);
  if (defaults === undefined || defaults <= report.defaults + slack) return undefined;
  return {
    code: 'defaults-disagree',
    message: `gives ${shown(defaults)} of defaults in the period, but cumulative defaults rise only from ${shown(before)} to ${shown(cumulative)}.`,
  };
}

/** Notes are repaid, and accounts filled, only from what the pool has paid. */
function cashAddsUp({ report, position, terms, tolerance }: Check): Fault | undefined {
  if (position.pool === undefined || report.poolBalance === undefined) return undefined;
  const { principal, interest } = cashFrom(position, report, terms);
  const paid = paidOnNotes(position, report);
  // A reserve that was never stated is taken as it comes, up to the size of the pool.
  const reserveBefore = position.cashReserve ?? Math.min(report.cashReserve ?? 0, position.largestPool ?? 0);
  const kept = (report.cashReserve ?? reserveBefore) - reserveBefore + (report.principalCash ?? 0);
  const available = principal + interest + (report.liquidityDrawn ?? 0);
  // The last of the notes may be called, with the price of a pool that has become small.
  const callable = Math.max(terms.cleanUpCall?.poolFactor ?? 0, 0.25) * (position.largestPool ?? 0);
  const isCalled =
    paid > 0 && report.tranches?.every(({ balance }) => balance === 0) && report.poolBalance <= callable;
  if (isCalled || paid + kept <= available + tolerance * position.pool) return undefined;
  return {
    code: 'notes-against-pool',
    message: `shows ${shown(paid)} paid on the notes since ${position.date}${kept > 0 ? ` and ${shown(kept)} more in cash` : ''}, but the pool, which went from ${shown(position.pool)} to ${shown(report.poolBalance)}, can have given ${shown(available)} at most.`,
    doubtsBalances: true,
    discards: kept > available ? ['cashReserve', 'principalCash'] : undefined,
  };
}

/** Last month's figures, sent again under a new date. */
function poolMoves(check: Check): Fault | undefined {
  const { report, previous, terms } = check;
  const amortises =
    (terms.pool?.amortisation ?? 'bullet') !== 'bullet' && !revolves(check) && !report.purchases;
  if (!amortises || !previous?.poolBalance || report.poolBalance !== previous.poolBalance) return undefined;
  if (monthsBetween(previous.date, report.date) < 1 || (check.position.termMonths ?? Infinity) <= 1)
    return undefined;
  const message = `has the same pool of ${shown(previous.poolBalance)} as that of ${previous.date}, though its loans amortise.`;
  return { code: 'pool-unchanged', message };
}

/** How far the notes' share of the pool may rise above that at closing, beyond what defaults explain. */
const LEAKAGE = 0.03;

/** Principal that leaves the pool, and reaches neither the notes nor the defaults, may be losses that go unreported. */
function notesFollowPool({ report, position, terms }: Check): Fault | undefined {
  const { poolBalance, statesCumulative, cumulativeDefaults, principalCash = 0, tranches = [] } = report;
  const original = terms.pool?.originalBalance;
  const isPaying = paidOnNotes(position, report) > 0 && terms.waterfall?.redemption !== 'bullet';
  if (!original || !poolBalance || !statesCumulative || !isPaying) return undefined;
  const balances = [...position.notes].map(
    ([id, balance]) => tranches.find(({ trancheId }) => trancheId === id)?.balance ?? balance,
  );
  const atClosing = sumOf(terms.tranches ?? [], ({ trancheId, balance }) =>
    position.notes.has(trancheId) ? balance : 0,
  );
  const now = (sumOf(balances, (balance) => balance) - principalCash) / (poolBalance + cumulativeDefaults);
  if (now <= atClosing / original + LEAKAGE) return undefined;
  return {
    code: 'notes-behind-pool',
    message: `has notes of ${percent(now)} of the pool and its defaults, against ${percent(atClosing / original)} at closing. Principal has left the pool that is neither paid on the notes, nor in principalCash, nor among the defaults.`,
  };
}

const CHECKS: readonly ((check: Check) => Fault | undefined)[] = [
  defaultsAddUp,
  opensWhereLastClosed,
  (check) => poolOnlyShrinks(check) ?? fallIsExplained(check) ?? rollsForward(check),
  poolMoves,
  (check) => cashAddsUp(check) ?? notesFollowPool(check),
  ...FIGURE_CHECKS,
];

export const faultsIn = (check: Check): Fault[] => CHECKS.flatMap((test) => test(check) ?? []);
