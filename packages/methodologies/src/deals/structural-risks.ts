import type { Notch } from '@notchwatch/ratings';
import { sumOf } from '../core/arithmetic.ts';
import { baseScenario, type PoolDeal } from './cash-flow.ts';
import { collectionsOf } from './collections.ts';
import { hasFloatingRates } from './coupons.ts';
import type { DealParameters } from './parameters.ts';
import { swapReliance } from './parties.ts';

/** A risk outside the pool's defaults, and the share of the pool that it takes at each target. */
export interface StructuralRisk {
  readonly name: string;
  readonly reference: string;
  readonly finding: string;
  at(target: Notch): number;
}

export const setAsideFor = (risks: readonly StructuralRisk[], target: Notch): number =>
  sumOf(risks, (risk) => risk.at(target));

/** The most that the servicer can be holding at any time, in the base case, as a share of the pool. */
export function mostHeld(poolDeal: PoolDeal, parameters: DealParameters): number {
  const months = (poolDeal.deal.terms.servicing?.holdingDays ?? parameters.holdingDays) / 30;
  const { interest, principal, recoveries } = collectionsOf(baseScenario(poolDeal));
  const collected = interest.map((amount, month) => amount + principal[month]! + recoveries[month]!);
  const heldBy = (last: number) =>
    sumOf(
      collected
        .subarray(Math.max(last - Math.floor(months), 0), last + 1)
        .toReversed()
        .entries(),
      ([age, amount]) => amount * Math.min(months - age, 1),
    );
  return collected.reduce((most, _, month) => Math.max(most, heldBy(month)), 0);
}

export function dilutionRisk({ deal }: PoolDeal, reference: string): StructuralRisk {
  const { dilution = 0 } = deal.terms;
  const finding =
    dilution > 0 ? 'What set-off or cancellation could take is set aside in full.' : 'The terms state none.';
  return { name: 'Dilution', reference, finding, at: () => dilution };
}

/** A mismatch costs the rate shock over the pool's life, at the targets that the swap cannot be relied on for. */
export function interestRateRisk(
  { deal, pool }: PoolDeal,
  reference: string,
  parameters: DealParameters,
): StructuralRisk {
  const { swap } = deal.terms;
  const hedge = swap && swap.kind !== 'currency' ? swapReliance(deal, parameters) : undefined;
  // Floating coupons and loans are stressed in the cash flow, so a swap implies no further mismatch.
  const mismatch = deal.terms.interestMismatch ?? Number(hedge !== undefined && !hasFloatingRates(deal));
  const risk = { name: 'Interest mismatch', reference };
  if (mismatch === 0) return { ...risk, finding: 'The terms state none.', at: () => 0 };
  if (hedge === 1)
    return { ...risk, finding: 'It is hedged, and the swap holds at every rating.', at: () => 0 };
  const cost = mismatch * parameters.rateShock * pool.lifeYears;
  return {
    ...risk,
    finding: hedge ? "The swap counts only up to its counterparty's rating." : 'It is not hedged.',
    at: (target) => (hedge && target >= hedge ? 0 : cost),
  };
}
