import { comesWithin, type CommitmentLine, type IsoDate } from '@notchwatch/events';
import { letterNotch } from '@notchwatch/ratings';
import { sumOf } from '../core/arithmetic.ts';
import type { Facts } from '../core/facts.ts';
import { isDefault } from '../credit/opinion.ts';
import type { Parameters } from './parameters.ts';
import { opinionOn } from './parties.ts';
import type { Reports } from './reconciliation.ts';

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
}

export function linesOf(facts: Facts, { debt, financials }: Reports, parameters: Parameters): Lines {
  const faultOf = ({ lender: name, expiryDate }: CommitmentLine) => {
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
  return {
    listed: (debt.data.commitmentLines ?? []).map((line) => ({ ...line, fault: faultOf(line) })),
    unlisted: wereListed ? 0 : (total ?? 0),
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
