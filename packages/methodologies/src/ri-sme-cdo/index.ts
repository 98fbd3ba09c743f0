import { LETTER_SYMBOLS, type Notch } from '@notchwatch/ratings';
import type { Methodology } from '../core/methodology.ts';
import { cashFlowSizing, type PoolDeal, type Sizing } from '../deals/cash-flow.ts';
import { boundary, neverEasing, TARGETS, TOLERANCE } from '../deals/grades.ts';
import { liquidityDrawn } from '../deals/liquidity-facility.ts';
import { assessDeal } from '../deals/assess-deal.ts';
import type { Deal } from '../deals/deal.ts';
import { withOtherApproach } from '../deals/other-approach.ts';
import {
  lossAt,
  poolDealOf,
  poolResult,
  runOffResult,
  type DealResult,
  type PoolAnalysis,
} from '../deals/pool-result.ts';
import { rateStressStep } from '../deals/rate-stress.ts';
import { availableEnhancement, poolOf, type Pool } from '../deals/pool.ts';
import { baseCaseSection, structuralSection } from '../deals/sections.ts';
import { stackOf } from '../deals/stack.ts';
import { setAsideFor } from '../deals/structural-risks.ts';
import { warnOfStructure } from '../deals/structure-warnings.ts';
import { closedDeal, swapCap, type Cap } from '../deals/tranche-ratings.ts';
import { needsCashFlow } from './cash-flow-test.ts';
import { edgesOf, stressedPool } from './approach.ts';
import { excessSpreadCredit } from './excess-spread.ts';
import { guaranteeOf } from './guarantee.ts';
import { dueAfterMaturity } from './maturity.ts';
import { separatePieces } from './originators.ts';
import { PARAMETERS, type Parameters } from './parameters.ts';
import { addOnSection, stressMultiple } from './stress-multiple.ts';
import { structuralIssues } from './structural-issues.ts';

const REFERENCES = { 'large-pool': 'Section 1.1', 'small-pool': 'Section 1.2', 'medium-pool': 'Section 1.3' };

/** A class must pass both. */
const stricterOf = (a: Sizing, b: Sizing): Sizing => ({
  required: (rank, target) => Math.max(a.required(rank, target), b.required(rank, target)),
  supports: (rank, target) => a.supports(rank, target) && b.supports(rank, target),
  breakEven: (rank, target) => Math.min(a.breakEven(rank, target), b.breakEven(rank, target)),
});

function analyse(poolDeal: PoolDeal, caps: readonly Cap[], parameters: Parameters): PoolAnalysis {
  const { deal, stack, pool, base } = poolDeal;

  // 1. The credit enhancement level
  const stressed = stressedPool(poolDeal, base.risks, pool, parameters);
  const { approach, addOns, simulated } = stressed;
  const poolLoss = (target: Notch) => lossAt(poolDeal, stressed.defaultRateAt(target));
  const spreadCredit = excessSpreadCredit(poolDeal, parameters);

  // 2. Guaranteed issues
  const guarantee = guaranteeOf(poolDeal, poolLoss, parameters);
  const claimed = (target: Notch) => poolLoss(target) * guarantee.coverAt(target);
  const kept = (target: Notch) => (1 - base.recoveryRate) * (1 - guarantee.coverAt(target));

  // 3. First-loss pieces that do not support each other
  const pieces = separatePieces(poolDeal, stressed, kept, parameters);

  // 4. Structural issues
  const risks = structuralIssues(poolDeal, claimed, parameters);

  const setAside = (target: Notch) => pieces.addOnAt(target) + setAsideFor(risks, target);
  const late = dueAfterMaturity(poolDeal, (target) => 1 - kept(target), parameters);
  const drawn = liquidityDrawn(deal) / pool.balance;
  const needed = (defaultRate: number, target: Notch) =>
    lossAt(poolDeal, defaultRate) * (1 - guarantee.coverAt(target)) -
    spreadCredit(defaultRate) +
    late(defaultRate, target) +
    drawn +
    setAside(target);
  const required = neverEasing((target) => needed(stressed.defaultRateAt(target), target));
  const has = (rank: number, enhancement: number) =>
    enhancement <= availableEnhancement(pool, stack, rank) + TOLERANCE;
  const byFormula: Sizing = {
    required: (_, target) => required(target),
    supports: (rank, target) => has(rank, required(target)),
    breakEven: (rank, target) => boundary(0, 1, (defaultRate) => has(rank, needed(defaultRate, target))),
  };

  // 2.2.2 and 4.2. What a formula cannot show is tested by cash flow as well.
  const stressAt = (target: Notch) => ({
    defaultRate: stressed.defaultRateAt(target),
    recoveryRate: 1 - kept(target),
    setAside: setAside(target),
  });
  const byCashFlow = needsCashFlow(poolDeal);
  const lateAt = (target: Notch) => late(stressed.defaultRateAt(target), target);

  const step = (shown: unknown, ...column: PoolAnalysis['steps'][number]) => (shown ? [column] : []);
  return {
    approach,
    sizing: guarantee.floored(
      byCashFlow ? stricterOf(byFormula, cashFlowSizing(poolDeal, stressAt, parameters)) : byFormula,
    ),
    stressAt,
    byFormula: true,
    caps,
    simulated,
    defaultRateAt: (target) => stressed.defaultRateAt(target),
    reference: REFERENCES[approach] + (byCashFlow ? `, and by cash flow ${byCashFlow}` : ''),
    steps: [
      ...step(addOns, ['multiple', 'Multiple', 'ratio'], (target) =>
        stressMultiple(target, addOns ?? [], parameters),
      ),
      ...step(true, ['poolLoss', 'Pool loss', 'share'], poolLoss),
      ...step(deal.terms.guarantee, ['guaranteed', 'Guaranteed', 'share'], claimed),
      ...step(spreadCredit(0), ['excessSpread', 'Excess spread', 'share'], (target) =>
        spreadCredit(stressed.defaultRateAt(target)),
      ),
      ...step(pieces.sections.length, ['separatePieces', 'Separate pieces', 'share'], (target) =>
        pieces.addOnAt(target),
      ),
      ...step(TARGETS.some(lateAt), ['afterMaturity', 'Due after maturity', 'share'], lateAt),
      ...step(drawn, ['liquidityDrawn', 'Liquidity drawn', 'share'], () => drawn),
      ...rateStressStep(deal, parameters),
      ...step(true, ['structural', 'Structural', 'share'], (target) => setAsideFor(risks, target)),
    ],
    sections: [
      baseCaseSection(poolDeal, 'Standard scenario', 'Section 1.1.1'),
      ...(addOns ? [addOnSection(addOns)] : []),
      ...guarantee.sections,
      ...pieces.sections,
      structuralSection(risks),
    ],
  };
}

function score(deal: Deal, parameters: Parameters): DealResult {
  const stack = stackOf(deal);
  const closed = closedDeal(stack);
  if (closed) return closed;
  warnOfStructure(deal, parameters);
  const pool = poolOf(deal, parameters);
  const caps = deal.terms.swap?.kind === 'currency' ? swapCap(deal, '4.2', parameters) : [];
  if (pool.balance === 0) return runOffResult(deal, stack, caps);
  const rate = (run: Deal, loans: Pool) => {
    const poolDeal = poolDealOf(run, stack, loans, parameters, 'tape');
    return poolResult(poolDeal, analyse(poolDeal, caps, parameters), parameters);
  };
  return withOtherApproach(deal, pool, edgesOf(parameters), rate, parameters);
}

export const riSmeCdo: Methodology<typeof PARAMETERS> = {
  id: 'ri-sme-cdo',
  version: '6',
  title: 'R&I Rating Methods: Evaluation on CDOs of SMEs (September 2008)',
  subjectKind: 'deal',
  scale: LETTER_SYMBOLS,
  reportEveryMonths: 1,
  simulates: true,
  parameters: PARAMETERS,
  bestCase: { unratedParty: 'AAA', unratedBorrower: 'AAA', unstatedServicing: 'protected' },
  assess: (facts, parameters) => assessDeal(facts, 'ri', parameters, (deal) => score(deal, parameters)),
};
