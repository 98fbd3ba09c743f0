import type { NoteClass } from './stack.ts';
import type { TriggerState } from './trigger-state.ts';

export type PrincipalRule = 'sequential' | 'pro-rata' | 'fast-pay';

/** A trigger that changes the waterfall, as the reports left it. */
export interface ProjectedTrigger {
  readonly state: TriggerState;
  readonly label: string;
  /** The last class that it covers. */
  readonly rank: number;
  /** By coming month, from 0, with amounts as shares of the pool. NaN in a month with no test. */
  limitIn(month: number): number;
  /** Its figure in the latest report; NaN if there is none. */
  readonly reported: number;
}

export interface Facility {
  readonly limit: number;
  readonly drawn: number;
  readonly rate: number;
  /** For how many months it can be drawn. */
  readonly months: number;
  readonly coversPrincipal: boolean;
}

/** What the waterfall needs of a deal. Amounts are shares of the pool. */
export interface Structure {
  /** Most senior first. */
  readonly classes: readonly NoteClass[];
  readonly cashReserve: number;
  readonly principalCash: number;
  readonly feeRate: number;
  /** While no trigger is breached. */
  readonly principal: PrincipalRule;
  /** Principal is saved up, earning nothing, and paid when the pool has run off. */
  readonly bullet: boolean;
  readonly trapsExcessSpread: boolean;
  /** Cash that comes later is too late for the notes. */
  readonly monthsToMaturity: number;
  readonly revolvingMonths: number;
  readonly facility: Facility;
  readonly triggers: readonly ProjectedTrigger[];
  /** What a cumulative default rate is measured from, and against. */
  readonly defaultsSoFar: number;
  readonly originalBalance: number;
  /** False where the terms give no yield, so that interest is left out on both sides. */
  readonly priced: boolean;
}

/** The rule that keeps more cash for the senior classes. */
export const stricterRule = (rule: PrincipalRule, other: PrincipalRule | undefined): PrincipalRule =>
  other === undefined || rule === 'fast-pay' ? rule : other;
