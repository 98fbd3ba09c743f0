import { sumOf } from '../core/arithmetic.ts';
import { principalRule, type PoolDeal } from '../deals/cash-flow.ts';
import type { Parameters } from './parameters.ts';

/**
 * Section 1.4.3: the credit for excess spread at a default rate, as a share of the pool. Only loans that survive
 * earn it, over the pool's average life. A shortfall is charged in full.
 */
export function excessSpreadCredit(
  poolDeal: PoolDeal,
  parameters: Parameters,
): (defaultRate: number) => number {
  const { deal, stack, pool } = poolDeal;
  const { waterfall, pool: terms } = deal.terms;
  if (terms?.yield === undefined || stack.notes.length === 0) return () => 0;
  const income = pool.performing * (terms.yield - (waterfall?.feeRate ?? 0));
  const yearly = (income - sumOf(stack.classes, ({ interest }) => interest)) / pool.balance;
  if (yearly <= 0) return () => yearly * pool.lifeYears;
  if (!waterfall?.trapsExcessSpread && principalRule(poolDeal) !== 'fast-pay') return () => 0;
  const credit = yearly * pool.lifeYears * parameters.excessSpreadCredit;
  return (defaultRate) => credit * (1 - defaultRate);
}
