import type { Notch } from '@notchwatch/ratings';
import { couponOf, hasFloatingRates, poolYieldOf, referenceRateOf } from './coupons.ts';
import type { Deal } from './deal.ts';
import { atNotch } from './grades.ts';
import type { DealParameters } from './parameters.ts';
import { swapReliance } from './parties.ts';
import type { Stack } from './stack.ts';

/** The moves in the reference rate that a target must withstand. None where a swap can be relied on for it. */
export function rateShiftsAt(deal: Deal, target: Notch, parameters: DealParameters): number[] {
  if (!hasFloatingRates(deal)) return [0];
  const hedge = deal.terms.swap?.kind === 'currency' ? undefined : swapReliance(deal, parameters);
  if (hedge !== undefined && target >= hedge) return [0];
  const stress = atNotch(parameters.rateStress, target);
  const fall = deal.terms.pool?.floatingShare ? Math.min(stress, Math.max(referenceRateOf(deal), 0)) : 0;
  return [...new Set([stress, 0 - fall])];
}

/** The pool gains from a rise only as far as every floating coupon follows it, so that a cap makes no stress a gain. */
export function stressedYield(deal: Deal, { notes }: Stack, shift: number): number {
  const rises = notes.flatMap((note) =>
    note.margin === undefined || note.repaid ? [] : [(couponOf(deal, note, shift) ?? 0) - (note.coupon ?? 0)],
  );
  return poolYieldOf(deal, Math.min(shift, ...(shift > 0 ? rises : []))) ?? 0;
}

/** The rise that each rating withstands, as a column of the table of required enhancement. */
export function rateStressStep(deal: Deal, parameters: DealParameters) {
  const riseAt = (target: Notch) => Math.max(...rateShiftsAt(deal, target, parameters));
  return hasFloatingRates(deal) ? [[['rateStress', 'Rate stress', 'share'], riseAt] as const] : [];
}
