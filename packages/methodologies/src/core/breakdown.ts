import type { Holding, IsoDate, Loan } from '@notchwatch/events';
import type { Notch } from '@notchwatch/ratings';

/** A figure of the assessment that is a sum over the holdings or loans. */
export interface SummedFigure {
  readonly key: string;
  readonly label: string;
  readonly unit: 'number' | 'share' | 'days';
  readonly total: number;
}

/** A holding or a loan as the calculation took it, or the part of a holding that rests on one party. */
export interface RatedPart {
  /** The very object that the report lists. */
  readonly item: Holding | Loan;
  /** Whose credit it rests on. */
  readonly party?: { readonly key: string; readonly name: string };
  readonly role: string;
  /** Absent for a loan that has only a PD. */
  readonly rating?: { readonly symbol: string; readonly notch: Notch };
  /** No rating is in force. A holding then has the methodology's input for unrated paper. */
  readonly unrated: boolean;
  readonly source: string;
  readonly ratedOn?: IsoDate;
  readonly annualPd?: number;
  /** By the figure's key. */
  readonly contributions: Readonly<Record<string, number>>;
}

/** The parts' contributions add up to each figure's total. */
export interface Breakdown {
  readonly figures: readonly SummedFigure[];
  readonly parts: readonly RatedPart[];
}
