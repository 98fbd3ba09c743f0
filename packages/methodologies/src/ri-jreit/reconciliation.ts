import { addMonths, type RecordedEvent } from '@notchwatch/events';
import { sumOf } from '../core/arithmetic.ts';
import type { Warning } from '../core/assessment.ts';
import { formatCell, listOf, percent } from '../core/format.ts';
import type { Parameters } from './parameters.ts';
import type { Portfolio } from './portfolio.ts';

export interface Reports {
  readonly properties: RecordedEvent<'properties.reported'>;
  readonly debt: RecordedEvent<'debt.reported'>;
  readonly financials: RecordedEvent<'financials.reported'>;
}

/** Reports round each line down to a million yen. */
const DEBT_TOLERANCE = 0.01;
/** No real REIT lies outside these; a file in thousands or millions with no unit does. */
const RENT_TO_PRICE = { least: 0.002, most: 1 };
const MOST_DEBT_TO_PRICE = 10;
const MOST_INTEREST_TO_DEBT = 2;
const LEAST_AVERAGE_PRICE = 1e7;
/** A valuation this many times its price, or this small a part of it, is probably in another unit. */
const SUSPECT_MULTIPLE = 8;
const MOST_UNVALUED = 0.25;

export const yen = (amount: number): string => `¥${formatCell(amount, 'amount')}`;
export const debtOf = ({ debt }: Reports): number => sumOf(debt.data.borrowings, ({ balance }) => balance);

/** What cannot all be true of one REIT. */
export function contradictions(reports: Reports, { metrics }: Portfolio): string[] {
  const { months, rentalRevenue, interestExpense, totalDebt } = reports.financials.data;
  const [debt, price] = [debtOf(reports), metrics.acquisitionPrice];
  const [rent, interest] = [(rentalRevenue * 12) / months, (interestExpense * 12) / months];
  const inUnits = (figure: string, other: string) => `${figure} cannot go with ${other}; check the units.`;
  const prices = `an acquisitionPrice of ${yen(price)} in the property list`;
  const sameDate = reports.debt.effectiveDate === reports.financials.effectiveDate;

  const found: string[] = [];
  if (sameDate && totalDebt !== undefined && Math.abs(debt - totalDebt) > DEBT_TOLERANCE * totalDebt) {
    found.push(
      `totalDebt in the financials is ${yen(totalDebt)}, but the debt schedule of the same date adds up to ${yen(debt)}.`,
    );
  }
  if (rent < RENT_TO_PRICE.least * price || rent > RENT_TO_PRICE.most * price)
    found.push(inUnits(`A rentalRevenue of ${yen(rent)} a year`, prices));
  if (debt > MOST_DEBT_TO_PRICE * price) found.push(inUnits(`A debt balance of ${yen(debt)}`, prices));
  if (debt > 0 && interest > MOST_INTEREST_TO_DEBT * debt)
    found.push(inUnits(`An interestExpense of ${yen(interest)} a year`, `a debt balance of ${yen(debt)}`));
  return found;
}

export const doubt = (code: string, message: string): Warning => ({ code, message, concern: 'data-quality' });

export function propertyDoubts({ owned, metrics }: Portfolio): Warning[] {
  const doubts: Warning[] = [];
  const averagePrice = metrics.acquisitionPrice / owned.length;
  if (averagePrice < LEAST_AVERAGE_PRICE) {
    doubts.push(
      doubt(
        'amounts-not-in-yen',
        `The average property cost ${yen(averagePrice)}; state the unit of the amounts.`,
      ),
    );
  }
  const suspects = owned.filter(
    ({ value, acquisitionPrice: price }) => Math.max(value / price, price / value) > SUSPECT_MULTIPLE,
  );
  if (suspects.length > 0) {
    const names = listOf(suspects.map(({ name }) => name));
    doubts.push(
      doubt('suspect-valuation', `Value and price are over ${SUSPECT_MULTIPLE} times apart for ${names}.`),
    );
  }
  return doubts;
}

export function reportDoubts(
  reports: Reports,
  portfolio: Portfolio,
  asOf: string,
  parameters: Parameters,
): Warning[] {
  const doubts: Warning[] = [];
  const { unvaluedShare } = portfolio.metrics;
  if (unvaluedShare > 0) {
    doubts.push({
      code: 'valued-at-cost',
      message: `${percent(unvaluedShare)} of the portfolio has no valuation or appraisal, and counts at its price.`,
      concern: unvaluedShare > MOST_UNVALUED ? 'data-quality' : undefined,
    });
  }

  const dated = {
    'property list': reports.properties,
    'debt schedule': reports.debt,
    financials: reports.financials,
  };
  const stale = Object.entries(dated)
    .filter(([, { effectiveDate }]) => addMonths(effectiveDate, parameters.staleReportMonths) < asOf)
    .map(([name, { effectiveDate }]) => `${name} of ${effectiveDate}`);
  if (stale.length > 0)
    doubts.push(doubt('stale-report', `The report of ${asOf} is read with the ${listOf(stale)}.`));

  const { effectiveDate, data } = reports.debt;
  const overdue = data.borrowings.filter(
    ({ maturityDate, balance }) => balance > 0 && maturityDate < effectiveDate,
  );
  if (overdue.length > 0) {
    const names = listOf(overdue.map(({ lender, maturityDate }) => `${lender} (${maturityDate})`));
    doubts.push(
      doubt('matured-debt', `The debt schedule holds debt past its maturity, counted as due now: ${names}.`),
    );
  }

  const { totalDebt, interestExpense } = reports.financials.data;
  const debt = debtOf(reports);
  if (debt > 0 && interestExpense === 0 && !data.borrowings.some(({ rate }) => rate))
    doubts.push(
      doubt(
        'no-interest',
        `Debt of ${yen(debt)} has no interestExpense and no rate, so cover is not tested.`,
      ),
    );
  if (
    totalDebt &&
    reports.financials.effectiveDate > effectiveDate &&
    totalDebt > debt * (1 + DEBT_TOLERANCE)
  ) {
    doubts.push(
      doubt(
        'debt-schedule-behind',
        `The financials show debt of ${yen(totalDebt)}, but the LTV rests on the ${yen(debt)} in the schedule of ${effectiveDate}.`,
      ),
    );
  }
  return doubts;
}
