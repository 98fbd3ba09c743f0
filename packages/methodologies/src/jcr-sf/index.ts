import { modelOf, PRODUCTS } from '@notchwatch/events';
import { LETTER_SYMBOLS, SHORT_TERM_SCALE } from '@notchwatch/ratings';
import type { Methodology } from '../core/methodology.ts';
import { assessDeal } from '../deals/assess-deal.ts';
import type { Deal } from '../deals/deal.ts';
import { withOtherApproach } from '../deals/other-approach.ts';
import { runOffResult, type DealResult } from '../deals/pool-result.ts';
import { poolOf } from '../deals/pool.ts';
import { stackOf, type Stack } from '../deals/stack.ts';
import { warnOfStructure } from '../deals/structure-warnings.ts';
import { closedDeal, swapCap } from '../deals/tranche-ratings.ts';
import { ratedPrincipal } from '../deals/triggers.ts';
import { abcpLiquidity, withShortTermOutcomes } from './abcp.ts';
import { bankruptcyRemoteness, marketRisk, operationalRisk, sovereignRisk } from './caps.ts';
import { analystsResult, rateGiven, weakestLink } from './other-products.ts';
import { PARAMETERS, type Parameters } from './parameters.ts';
import { rateRealEstate } from './real-estate.ts';
import { edgesOf, rateReceivables } from './receivables.ts';

function rate(deal: Deal, stack: Stack, parameters: Parameters): DealResult {
  warnOfStructure(deal, parameters);
  const model = modelOf(deal.terms.product);
  const pool = model === 'pool' ? poolOf(deal, parameters) : undefined;
  // A pool's cash flow can bear the loss of an interest-rate swap, and is charged for it instead.
  const needsSwap = !pool || deal.terms.swap?.kind === 'currency';

  const caps = [
    ...bankruptcyRemoteness(deal, pool, parameters), // 5(2)(i)
    ...operationalRisk(deal, stack, pool?.performing ?? ratedPrincipal(stack), parameters), // 5(2)(iii)
    ...(needsSwap ? swapCap(deal, '5(2)(iii)', parameters) : []),
    ...abcpLiquidity(deal, parameters),
    ...marketRisk(deal), // 5(3)
    ...sovereignRisk(deal), // 5(6)
  ];

  // 5(2)(ii). Cash flow analysis
  if (pool)
    return pool.balance > 0
      ? withOtherApproach(
          deal,
          pool,
          edgesOf(parameters),
          (run, loans) => rateReceivables(run, stack, loans, caps, parameters),
          parameters,
        )
      : runOffResult(deal, stack, caps);
  if (model === 'real-estate') return rateRealEstate(deal, stack, caps, parameters);
  return rateGiven(
    deal,
    stack,
    model === 'single-credit' ? weakestLink(deal, parameters) : analystsResult(deal),
    caps,
    parameters,
  );
}

function score(deal: Deal, parameters: Parameters): DealResult {
  // 5(4) and 5(5): what each tranche has promised, and whether it has failed to pay
  const stack = stackOf(deal);
  const result = closedDeal(stack) ?? rate(deal, stack, parameters);

  // 2. Classification
  const { product } = deal.terms;
  const classification = product ? PRODUCTS[product].group : 'asset-securitization';
  return { ...result, metrics: { ...result.metrics, product: product ?? null, classification } };
}

export const jcrSf: Methodology<typeof PARAMETERS> = {
  id: 'jcr-sf',
  version: '6',
  title: 'JCR, Structured Finance: General Methodology',
  subjectKind: 'deal',
  scale: LETTER_SYMBOLS.filter((symbol) => symbol !== 'CCC+' && symbol !== 'CCC-'),
  shortTermScale: SHORT_TERM_SCALE,
  reportEveryMonths: 1,
  simulates: true,
  parameters: PARAMETERS,
  bestCase: {
    unratedParty: 'AAA',
    unratedBorrower: 'AAA',
    unstatedServicing: 'protected',
    unstatedLegalTest: 'met',
  },
  assess: (facts, parameters) =>
    withShortTermOutcomes(
      assessDeal(facts, 'jcr', parameters, (deal) => score(deal, parameters)),
      facts.latest('deal.described')?.data.product,
    ),
};
