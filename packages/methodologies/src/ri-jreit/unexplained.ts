import { compareText, daysBetween, nameKey, type Borrowing, type IsoDate } from '@notchwatch/events';
import { groupBy, sumOf } from '../core/arithmetic.ts';
import type { Warning } from '../core/assessment.ts';
import { restated, type Facts } from '../core/facts.ts';
import { listOf } from '../core/format.ts';
import { doubt, yen, type Reports } from './reconciliation.ts';

// Good news about debt and cash counts only where the other reports leave room for it. Every limit is assumed.

/** The share of the debt that may go with no source to show for it. */
const UNEXPLAINED_REPAYMENT = 0.05;
/** As shares of the properties' price: cash that needs no explaining, and the most that stands without total assets. */
const [USUAL_CASH, MOST_CASH] = [0.1, 0.25];
/** Depreciation is taken to leave at least this share of the price on the books. */
const LEAST_BOOK_VALUE = 0.7;
/** An earlier schedule with more debt than this many times the price was itself wrong. */
const MOST_EARLIER_DEBT = 2;

const totalOf = (borrowings: readonly Borrowing[]): number => sumOf(borrowings, ({ balance }) => balance);

/** What sales, by the last two property lists, and planned equity can have brought in since a date. */
function raisedSince(facts: Facts, from: IsoDate, to: IsoDate): number {
  const [now, before] = facts.all('properties.reported').toReversed();
  const owned = (list: typeof now) =>
    list?.data.properties.filter(({ status }) => status !== 'contracted') ?? [];
  const price = (list: typeof now) => sumOf(owned(list), ({ acquisitionPrice }) => acquisitionPrice);
  const value = sumOf(owned(before), (held) => held.appraisalValue ?? held.acquisitionPrice);
  const soldShare =
    before && now && now.effectiveDate > from ? Math.max(1 - price(now) / price(before), 0) : 0;
  const { plan = [] } = restated(facts.all('reit.outlook-revised'));
  return soldShare * value + sumOf(plan, ({ date, equity = 0 }) => (date > from && date <= to ? equity : 0));
}

function believedCash(facts: Facts, { financials, debt }: Reports, price: number) {
  const { data, effectiveDate } = financials;
  const earlier = facts.all('financials.reported').slice(0, -1);
  const before = earlier.at(-1);
  const raised = raisedSince(facts, before?.effectiveDate ?? '', effectiveDate);
  const earlierDebt = facts.all('debt.reported').at(-2) ?? debt;
  const growth =
    data.totalAssets && before?.data.totalAssets
      ? data.totalAssets - before.data.totalAssets
      : totalOf(debt.data.borrowings) - totalOf(earlierDebt.data.borrowings);
  const byAssets = data.totalAssets
    ? data.totalAssets - LEAST_BOOK_VALUE * price
    : MOST_CASH * price + raised;
  const byFlows = before ? before.data.cash + raised + Math.max(growth, 0) + USUAL_CASH * price : Infinity;
  const most = Math.max(Math.min(byAssets, byFlows), USUAL_CASH * price);
  if (data.cash <= most) return undefined;

  const sound = earlier.findLast((report) => report.data.cash <= most);
  const cash = sound?.data.cash ?? 0;
  const stands = sound ? `The ${yen(cash)} of ${sound.effectiveDate} stands` : 'None of it counts';
  return {
    data: { ...data, cash, reservedCash: data.reservedCash && Math.min(data.reservedCash, cash) },
    warning: doubt(
      'cash-out-of-scale',
      `Cash of ${yen(data.cash)} on ${effectiveDate} is more than the other figures leave room for, beside properties that cost ${yen(price)}. ${stands} until cash or totalAssets is corrected, or the sale or new equity is on record.`,
    ),
  };
}

/** What each loan of the earlier schedule has lost, the soonest due first, up to an amount. */
function goneFrom(before: readonly Borrowing[], now: readonly Borrowing[], amount: number): Borrowing[] {
  const keyOf = ({ lender, maturityDate }: Borrowing) => `${maturityDate} ${nameKey(lender)}`;
  const remaining = groupBy(now, keyOf);
  let left = amount;
  return [...groupBy(before, keyOf)]
    .sort(([a], [b]) => compareText(a, b))
    .flatMap(([key, loans]) => {
      const balance = Math.min(totalOf(loans) - totalOf(remaining.get(key) ?? []), left);
      if (balance <= 0 || !loans[0]) return [];
      left -= balance;
      return [{ ...loans[0], balance }];
    });
}

function believedDebt(facts: Facts, { debt, financials }: Reports, price: number) {
  const before = facts.all('debt.reported').at(-2);
  if (!before) return undefined;
  const [was, is] = [totalOf(before.data.borrowings), totalOf(debt.data.borrowings)];
  const { cash, depreciation, months, totalDebt = Infinity } = financials.data;
  const allowed = UNEXPLAINED_REPAYMENT * was;
  const isNewer = financials.effectiveDate > before.effectiveDate;
  if (was > MOST_EARLIER_DEBT * price || (isNewer && totalDebt <= is + allowed)) return undefined;

  const opening = facts
    .all('financials.reported')
    .findLast(({ effectiveDate }) => effectiveDate <= before.effectiveDate);
  const spent = Math.max((opening?.data.cash ?? cash) - cash, 0);
  const unexplained = was - is - spent - raisedSince(facts, before.effectiveDate, debt.effectiveDate);
  // A REIT pays out its earnings, so what it keeps is its depreciation.
  const retained =
    ((depreciation / months) * daysBetween(before.effectiveDate, debt.effectiveDate)) / 30.4375;
  if (unexplained <= allowed + retained) return undefined;

  const gone = goneFrom(before.data.borrowings, debt.data.borrowings, unexplained);
  const names = listOf(gone.map(({ lender, maturityDate }) => `${lender} (${maturityDate})`));
  return {
    data: { ...debt.data, borrowings: [...debt.data.borrowings, ...gone] },
    warning: doubt(
      'debt-vanished',
      `Debt fell from ${yen(was)} to ${yen(is)} in the schedule of ${debt.effectiveDate}, and no cash, sale or new equity accounts for ${yen(unexplained)} of that. It still counts as owed to ${names}, until the schedule is corrected or totalDebt in the financials confirms it.`,
    ),
  };
}

/** The reports without cash that is out of scale, and with the debt that vanished with no source. */
export function believedReports(
  facts: Facts,
  stated: Reports,
  price: number,
): { reports: Reports; doubts: Warning[] } {
  const cash = believedCash(facts, stated, price);
  const financials = cash ? { ...stated.financials, data: cash.data } : stated.financials;
  const owed = believedDebt(facts, stated, price);
  const debt = owed ? { ...stated.debt, data: owed.data } : stated.debt;
  return {
    reports: { ...stated, financials, debt },
    doubts: [cash, owed].flatMap((one) => one?.warning ?? []),
  };
}
