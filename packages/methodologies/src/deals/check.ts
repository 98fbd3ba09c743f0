import type { DealTerms, Product, ServicerReport } from '@notchwatch/events';
import { sumOf } from '../core/arithmetic.ts';
import { formatCell } from '../core/format.ts';
import type { Dated, Position } from './position.ts';

export interface Fault {
  readonly code: string;
  /** The sums, as they read after "The report of DATE". */
  readonly message: string;
  /** Later reports are then rolled forward from the one before it. */
  readonly doubtsBalances?: true;
  /** The figures that cannot be right. They are treated as left out. */
  readonly discards?: readonly (keyof ServicerReport)[];
}

export type Report = Dated & {
  readonly defaults: number;
  readonly statesCumulative: boolean;
  readonly faults: readonly Fault[];
};

export interface Check {
  readonly report: Report;
  /** As it was sent. */
  readonly stated: ServicerReport;
  readonly previous?: Report;
  readonly position: Position;
  readonly terms: Partial<DealTerms>;
  readonly tolerance: number;
}

export const shown = (amount: number): string =>
  formatCell(amount, Math.abs(amount) < 100 ? 'number' : 'amount');

const REVOLVING_PRODUCTS: readonly (Product | undefined)[] = [
  'trade-receivables',
  'medical-receivables',
  'abcp-partially-supported',
];
export const revolves = ({ terms, position }: Check): boolean =>
  terms.revolving ? position.date < terms.revolving.until : REVOLVING_PRODUCTS.includes(terms.product);

export const notesIn = ({ notes }: Position): number => sumOf(notes.values(), (balance) => balance);
