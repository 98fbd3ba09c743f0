import { sumOf } from '../core/arithmetic.ts';
import { principalRule, type PoolDeal } from '../deals/cash-flow.ts';
import { poolYieldOf } from '../deals/coupons.ts';
import { monthsToMaturity } from '../deals/scenarios.ts';
import type { Parameters } from './parameters.ts';

/**
 * Section 1.4.3: the credit for excess spread at a default rate, as a share of the pool. Only loans that survive
 * earn it, over the pool's average life up to the legal maturity. A shortfall is charged in full.
 */
export function excessSpreadCredit(
  poolDeal: PoolDeal,
  parameters: Parameters,
): (defaultRate: number) => number {
  const { deal, stack, pool } = poolDeal;
  const { waterfall } = deal.terms;
  const earned = poolYieldOf(deal);
  if (earned === undefined || stack.notes.length === 0) return () => 0;
  const income = pool.performing * (earned - (waterfall?.feeRate ?? 0));
  const yearly = (income - sumOf(stack.classes, ({ interest }) => interest)) / pool.balance;
  if (yearly <= 0) return () => yearly * pool.lifeYears;
  if (!waterfall?.trapsExcessSpread && principalRule(poolDeal) !== 'fast-pay') return () => 0;
  const months = Math.max(monthsToMaturity(deal), 1);
  const years = sumOf(
    pool.schedule.entries(),
    ([month, share]) => (share * Math.min(month + 1, months)) / 12,
  );
  const credit = yearly * years * parameters.excessSpreadCredit;
  return (defaultRate) => credit * (1 - defaultRate);
}
