import { sumOf } from '../core/arithmetic.ts';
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

const owedBy = ({ classes }: Waterfall): number => sumOf(classes, ({ owed, arrears }) => owed + arrears);

/** What a facility that covers principal advances at maturity: no more than the loans will yet bring in. */
function advanceAtMaturity(waterfall: Waterfall): number {
  if (!waterfall.structure.facility.coversPrincipal) return 0;
  const { principal, recoveries } = waterfall.pool.flows;
  const later = (series: Float64Array) => sumOf(series.subarray(waterfall.month + 1), (amount) => amount);
  return later(principal) + later(recoveries);
}

/**
 * Runs a scenario to its legal maturity, and keeps each month. With `callBelow`, the loans are sold at par once
 * the pool is that small, if that repays everything.
 */
export function ledgerOf({ flows, structure }: Pick<Scenario, 'flows' | 'structure'>, callBelow = 0): Ledger {
  const waterfall = new Waterfall(flows, structure);
  const entries: Entry[] = [];
  let called = false;
  while (!waterfall.ended && waterfall.month <= waterfall.maturityMonth && !called) {
    const { month, pool, reserve, saved, drawn } = waterfall;
    const left = pool.flows.opening[month + 1] ?? 0;
    const assets = left + pool.flows.principal[month]! + reserve + saved - drawn;
    const mayCall = month >= structure.revolvingMonths && left > 0 && left <= callBelow;
    called = mayCall && !waterfall.classes.every(isRepaid) && assets >= owedBy(waterfall) - 1e-12;
    if (called) waterfall.payMonth({ proceeds: left, advance: 0 });
    else if (month === waterfall.maturityMonth)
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
