import type { TrancheTerms } from '@notchwatch/events';
import type { Deal } from './deal.ts';

/** The latest on record. Terms that were restated after the last report to give one are the later news. */
export function referenceRateOf({ periods, terms, termsDate }: Deal): number {
  const report = periods.findLast(({ referenceRate }) => referenceRate !== undefined);
  const reported = report && report.date >= termsDate ? report.referenceRate : undefined;
  return reported ?? terms.referenceRate ?? 0;
}

export const hasFloatingRates = ({ terms }: Deal): boolean =>
  Boolean(terms.pool?.floatingShare) || (terms.tranches ?? []).some(({ margin }) => margin !== undefined);

/** What a tranche pays now, or once the reference rate has moved by `shift`. */
export function couponOf(deal: Deal, tranche: TrancheTerms, shift = 0): number | undefined {
  const { coupon, margin, couponCap = Infinity, couponFloor = 0 } = tranche;
  if (margin === undefined) return coupon;
  return Math.min(Math.max(referenceRateOf(deal) + shift + margin, couponFloor), couponCap);
}

/** The same for the pool, if the terms give its yield. */
export function poolYieldOf(deal: Deal, shift = 0): number | undefined {
  const { yield: stated, floatingShare } = deal.terms.pool ?? {};
  if (stated === undefined || !floatingShare) return stated;
  const moved = referenceRateOf(deal) + shift - (deal.terms.referenceRate ?? 0);
  return Math.max(stated + floatingShare * moved, 0);
}
