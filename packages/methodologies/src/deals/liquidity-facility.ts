import type { Notch } from '@notchwatch/ratings';
import { lastReported, monthsBetween, type Deal } from './deal.ts';
import type { DealParameters } from './parameters.ts';
import { notchOf, triggerProtects } from './parties.ts';

/** It is owed ahead of the notes' principal, whether or not the terms describe the facility. */
export const liquidityDrawn = (deal: Deal): number => lastReported(deal, 'liquidityDrawn') ?? 0;

/** For how many of the coming monthly payments it can be drawn. */
export function facilityMonths({ terms: { liquidityFacility: facility }, asOf }: Deal): number {
  if (!facility) return 0;
  return facility.expires ? Math.max(monthsBetween(asOf, facility.expires), 0) : Infinity;
}

export const facilityUndrawn = (deal: Deal): number =>
  facilityMonths(deal) > 0
    ? Math.max((deal.terms.liquidityFacility?.limit ?? 0) - liquidityDrawn(deal), 0)
    : 0;

/** The best rating that the facility can be relied on for. Undefined if there is none. */
export function facilityReliance(deal: Deal, parameters: DealParameters): Notch | undefined {
  if (!deal.terms.liquidityFacility) return undefined;
  const {
    provider: party,
    ratingTrigger: trigger,
    collateralPosted: remedied,
  } = deal.terms.liquidityFacility;
  return triggerProtects(deal, { role: 'liquidity provider', party, trigger, remedied }, parameters)
    ? 1
    : notchOf(deal, party, parameters);
}

/** The limit that counts at a target: nothing above the rating that the facility can be relied on for. */
export function facilityLimitAt(deal: Deal, target: Notch, parameters: DealParameters): number {
  const counts = target >= (facilityReliance(deal, parameters) ?? Infinity) && facilityMonths(deal) > 0;
  return counts ? (deal.terms.liquidityFacility?.limit ?? 0) : 0;
}
