import { sumOf } from '../core/arithmetic.ts';
import { TOLERANCE } from './grades.ts';
import type { Scenario } from './scenarios.ts';
import { isRepaid, Waterfall, type ClassPayments } from './waterfall.ts';

/** The waterfall after one month's payments. Payments are totals so far. */
export interface Entry extends Pick<Waterfall, 'fees' | 'purchases' | 'released' | 'reserve' | 'drawn'> {
  readonly classes: readonly Readonly<ClassPayments>[];
  readonly breached: readonly string[];
}

export interface Ledger {
  readonly waterfall: Waterfall;
  readonly entries: readonly Entry[];
  readonly called: boolean;
}

/** The loans may be sold once the pool is this small, if that repays every class down to `rank`. */
export interface Call {
  readonly poolBelow: number;
  readonly rank: number;
}

/** What the loans fetch at par after this month, if the call can be exercised in it. */
function proceedsOf(
  { month, pool, reserve, saved, drawn, classes, structure }: Waterfall,
  call?: Call,
): number {
  const left = pool.flows.opening[month + 1] ?? 0;
  if (!call || month < structure.revolvingMonths || left > call.poolBelow) return 0;
  const notes = classes.slice(0, call.rank + 1);
  const assets = left + pool.flows.principal[month]! + reserve + saved - drawn;
  const repays = assets >= sumOf(notes, ({ owed, arrears }) => owed + arrears) - TOLERANCE;
  return repays && !notes.every(isRepaid) ? left : 0;
}

/** What a facility that covers principal advances at maturity: no more than the loans will yet bring in. */
function advanceAtMaturity(waterfall: Waterfall): number {
  if (!waterfall.structure.facility.coversPrincipal) return 0;
  const { principal, recoveries } = waterfall.pool.flows;
  const later = (series: Float64Array) => sumOf(series.subarray(waterfall.month + 1), (amount) => amount);
  return later(principal) + later(recoveries);
}

/** Runs a scenario to its legal maturity or its call, and keeps each month. */
export function ledgerOf({ flows, structure }: Pick<Scenario, 'flows' | 'structure'>, call?: Call): Ledger {
  const waterfall = new Waterfall(flows, structure);
  const entries: Entry[] = [];
  let called = false;
  while (!waterfall.ended && waterfall.month <= waterfall.maturityMonth && !called) {
    const proceeds = proceedsOf(waterfall, call);
    called = proceeds > 0;
    if (called) waterfall.payMonth({ proceeds, advance: 0 });
    else if (waterfall.month === waterfall.maturityMonth)
      waterfall.payMonth({ proceeds: 0, advance: advanceAtMaturity(waterfall) });
    else waterfall.payMonth();
    entries.push({
      fees: waterfall.fees,
      purchases: waterfall.purchases,
      released: waterfall.released,
      reserve: waterfall.reserve,
      drawn: waterfall.drawn,
      classes: waterfall.classes.map((note) => ({ ...note })),
      breached: structure.triggers.flatMap(({ label }, index) =>
        waterfall.triggers.states[index]?.breached ? [label] : [],
      ),
    });
  }
  return { waterfall, entries, called };
}
