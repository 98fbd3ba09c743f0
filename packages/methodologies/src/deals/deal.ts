import type { DealAdjustments, DealTerms, DefaultHistory, IsoDate, RecordedEvent } from '@notchwatch/events';
import type { Agency, Notch } from '@notchwatch/ratings';
import type { Warning } from '../core/assessment.ts';
import type { CreditBook } from '../credit/credit-book.ts';
import type { Period } from './periods.ts';

export type { Period } from './periods.ts';
export { monthsBetween } from './position.ts';

/** The best that a tranche may be, because of what it was before. */
export interface Ceiling {
  readonly name: string;
  readonly notch: Notch;
}

/** A deal's facts in force. */
export interface Deal {
  /** Empty for a tape that comes alone. */
  readonly terms: Partial<DealTerms>;
  readonly termsDate: IsoDate;
  readonly closingDate: IsoDate;
  readonly asOf: IsoDate;
  /** The legal maturity has passed, whether or not a report has come since. */
  readonly matured: boolean;
  readonly tape?: RecordedEvent<'loans.reported'>;
  readonly earlierTape?: RecordedEvent<'loans.reported'>;
  /** Without the reports that are in another unit. */
  readonly periods: readonly Period[];
  readonly history?: DefaultHistory;
  readonly adjustments: Partial<DealAdjustments>;
  readonly credit: CreditBook;
  /** Whose ratings are preferred, after the analyst's. */
  readonly agency: Agency;
  /** By tranche. */
  readonly ceilings?: ReadonlyMap<string, Ceiling>;
  /** A side run, of which only the tranches' outcomes are wanted. */
  readonly outcomesOnly?: true;
  /** Adds a warning to the assessment, once for each code. */
  warn(warning: Warning): void;
}

/** Thrown where scoring cannot go on. The message names the field. */
export class Unscorable extends Error {
  readonly status: 'refused' | 'insufficient-data';

  constructor(status: Unscorable['status'], message: string) {
    super(message);
    this.status = status;
  }
}

/** The deal for a side run, whose warnings are not the assessment's. */
export const quietly = (deal: Deal): Deal => ({ ...deal, outcomesOnly: true, warn: () => {} });

/** Undefined if the facts do not allow it. */
export function tried<Value>(work: () => Value): Value | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Unscorable) return undefined;
    throw error;
  }
}

/** The latest figure that any report gives. */
export const lastReported = <Name extends keyof Period>(deal: Deal, name: Name): Period[Name] | undefined =>
  deal.periods.findLast((period) => period[name] !== undefined)?.[name];
