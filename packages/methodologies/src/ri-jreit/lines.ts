import { comesWithin, type CommitmentLine, type IsoDate } from '@notchwatch/events';
import { letterNotch } from '@notchwatch/ratings';
import { sumOf } from '../core/arithmetic.ts';
import type { Warning } from '../core/assessment.ts';
import type { Facts } from '../core/facts.ts';
import { isDefault } from '../credit/opinion.ts';
import type { Parameters } from './parameters.ts';
import { opinionOn } from './parties.ts';
import { debtOf, doubt, yen, type Reports } from './reconciliation.ts';

export interface Line extends CommitmentLine {
  /** Why it counts at no horizon. */
  readonly fault?: string;
}

/** The committed lines that are on record. */
export interface Lines {
  readonly listed: readonly Line[];
  /** The financials' total, where no schedule says who gives the lines or until when. */
  readonly unlisted: number;
  /** What financials that are no older than the schedule leave undrawn. */
  readonly most: number;
  readonly doubts: readonly Warning[];
}

/** Lines may refinance all the debt and this share of the properties' price besides. More is a mistake (assumed). */
const MOST_BEYOND_DEBT = 0.25;

export function linesOf(facts: Facts, reports: Reports, price: number, parameters: Parameters): Lines {
  const { debt, financials } = reports;
  const limit = debtOf(reports) + MOST_BEYOND_DEBT * price;
  const stated = debt.data.commitmentLines ?? [];
  // The smallest are believed first.
  let sum = 0;
  const outsized = new Set(
    stated.toSorted((a, b) => a.undrawn - b.undrawn).filter(({ undrawn }) => (sum += undrawn) > limit),
  );
  const faultOf = (line: CommitmentLine) => {
    if (outsized.has(line)) return 'it is out of scale';
    const { lender: name, expiryDate } = line;
    const printedOn = debt.effectiveDate;
    const opinion =
      facts.credit
        .ratings({ name }, { printedOn })
        .opinions.find((one) => isDefault(one) && one.source !== 'analyst') ??
      opinionOn(facts, { name }, printedOn);
    if (opinion && opinion.notch > letterNotch(parameters.failedLenderBelow))
      return `its lender is rated ${opinion.symbol}`;
    return expiryDate ? undefined : 'it has no expiry date';
  };
  const total = financials.data.undrawnCommitments;
  // Once lines have been listed, a schedule that leaves them out cannot bring back the bare total.
  const wereListed = facts.all('debt.reported').some(({ data }) => data.commitmentLines);
  const unlisted = wereListed ? 0 : (total ?? 0);
  const excess = sumOf(outsized, ({ undrawn }) => undrawn) + (unlisted > limit ? unlisted : 0);
  const message = `Committed lines of ${yen(excess)} are out of scale with debt of ${yen(debtOf(reports))} and properties that cost ${yen(price)}, so they do not count. Check the unit.`;
  return {
    doubts: excess > 0 ? [doubt('lines-out-of-scale', message)] : [],
    listed: stated.map((line) => ({ ...line, fault: faultOf(line) })),
    unlisted: unlisted > limit ? 0 : unlisted,
    most: financials.effectiveDate >= debt.effectiveDate ? (total ?? Infinity) : Infinity,
  };
}

/** Why a line cannot be counted on throughout the coming months, if it cannot. */
export function lapseOf({ fault, expiryDate = '' }: Line, date: IsoDate, months: number): string | undefined {
  return fault ?? (comesWithin(months, expiryDate) <= date ? `it expires on ${expiryDate}` : undefined);
}

export function drawable({ listed, unlisted, most }: Lines, date: IsoDate, months: number): number {
  return (
    unlisted +
    Math.min(
      most,
      sumOf(listed, (line) => (lapseOf(line, date, months) ? 0 : line.undrawn)),
    )
  );
}
