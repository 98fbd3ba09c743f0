import { principalRule } from '../deals/cash-flow.ts';
import { hasFloatingRates } from '../deals/coupons.ts';
import { revolvingMonths, type PoolDeal } from '../deals/scenarios.ts';
import { warnOfUnusedStructure } from '../deals/structure-warnings.ts';

/** Why each class must also pass the monthly cash flow, if it must. */
export function needsCashFlow(poolDeal: PoolDeal): string | undefined {
  const { deal } = poolDeal;
  const { triggers = [], liquidityFacility: facility } = deal.terms;
  if (principalRule(poolDeal) === 'pro-rata') return 'under 2.2.2';
  if (hasFloatingRates(deal)) return 'under 4.2';
  if (revolvingMonths(poolDeal) > 0) return 'while the pool revolves';
  if (triggers.some(({ divertsInterest }) => divertsInterest)) return 'since interest can be diverted';
  const unused =
    facility && !facility.coversPrincipal
      ? ['liquidityFacility (its provider is still watched, and what is drawn counts)']
      : [];
  warnOfUnusedStructure(
    deal,
    'unused-liquidity',
    unused,
    'since the formula does not test the timing of interest',
  );
  return undefined;
}
