import type { Notch } from '@notchwatch/ratings';
import { collectionsOf } from '../deals/collections.ts';
import { remembered } from '../deals/grades.ts';
import { facilityLimitAt, facilityMonths, liquidityDrawn } from '../deals/liquidity-facility.ts';
import { baseScenario, leaning, monthsToMaturity, type PoolDeal } from '../deals/scenarios.ts';
import type { Parameters } from './parameters.ts';

/**
 * Section 1.1 takes the term of the issue into account, and gives no rule. Ours: principal and recoveries that come
 * after the legal maturity cannot repay the notes, so they are added to the requirement. It is a share of the pool,
 * with slow prepayments and late defaults, less what a liquidity facility would advance against it.
 */
export function dueAfterMaturity(
  poolDeal: PoolDeal,
  recoveryAt: (target: Notch) => number,
  parameters: Parameters,
): (defaultRate: number, target: Notch) => number {
  const { deal, pool } = poolDeal;
  const base = baseScenario(poolDeal);
  const months = Math.max(monthsToMaturity(deal), 1);
  if (Math.max(base.schedule.length, base.timing.length) + base.recoveryLagMonths <= months) return () => 0;

  const prepaymentRate = base.prepaymentRate / parameters.cashFlowStress.prepayment;
  const slow = { ...base, prepaymentRate, timing: leaning(base.timing, 'late'), recoveryRate: 1 };
  const late = (series: Float64Array) => series.subarray(months).reduce((sum, amount) => sum + amount, 0);
  // Both are straight lines in the default rate.
  const [none, all] = [
    collectionsOf({ ...slow, defaultRate: 0 }),
    collectionsOf({ ...slow, defaultRate: 1 }),
  ];
  const [principal, awaited, recoveries] = [
    late(none.principal),
    late(none.recoveries),
    late(all.recoveries),
  ];
  const lends = deal.terms.liquidityFacility?.coversPrincipal && facilityMonths(deal) >= months;
  const advanceAt = remembered((target) =>
    lends ? Math.max(facilityLimitAt(deal, target, parameters) - liquidityDrawn(deal), 0) / pool.balance : 0,
  );
  return (defaultRate, target) => {
    const recovered = (awaited + defaultRate * (recoveries - awaited)) * recoveryAt(target);
    return Math.max((1 - defaultRate) * principal + recovered - advanceAt(target), 0);
  };
}
