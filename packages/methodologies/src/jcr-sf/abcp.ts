import { shortTermOf } from '@notchwatch/ratings';
import { columns, type MethodologyResult, type Section } from '../core/assessment.ts';
import type { Deal } from '../deals/deal.ts';
import { facilityMonths, facilityReliance } from '../deals/liquidity-facility.ts';
import { notchOf } from '../deals/parties.ts';
import { capAt, type Cap } from '../deals/tranche-ratings.ts';
import type { Parameters } from './parameters.ts';

const isAbcp = (product: unknown): boolean =>
  product === 'abcp-partially-supported' || product === 'abcp-fully-supported';

/** Paper that cannot be rolled over is repaid by the liquidity facility, so it is no better than its provider. */
export function abcpLiquidity(deal: Deal, parameters: Parameters): Cap[] {
  const { product, liquidityFacility: facility, sponsor } = deal.terms;
  if (product !== 'abcp-partially-supported') return [];
  const cap = { name: 'ABCP liquidity', reference: '5(2)(ii)' };
  if (facility && facilityMonths(deal) > 0) {
    const notch = facilityReliance(deal, parameters) ?? 1;
    if (notch === 1) return [{ ...cap, finding: 'The facility holds at every rating.' }];
    return [{ ...cap, notch, finding: capAt(facility.provider, notch) }];
  }
  deal.warn({
    code: 'abcp-without-liquidity',
    message:
      'The terms give no liquidityFacility in force, so nothing is known to repay paper that cannot be rolled over.',
    concern: 'data-quality',
  });
  const backer = facility?.provider ?? sponsor;
  if (!backer) return [];
  const notch = notchOf(deal, backer, parameters);
  return [{ ...cap, notch, finding: `No facility is in force. ${capAt(backer, notch)}` }];
}

/** ABCP is rated on the short-term scale. `outcome` stays long-term, as it is for every other product. */
export function withShortTermOutcomes(result: MethodologyResult, product: unknown): MethodologyResult {
  if (!isAbcp(product) || !result.outcome) return result;
  const tranches = result.tranches?.map((tranche) =>
    tranche.outcome ? { ...tranche, shortTermOutcome: shortTermOf(tranche.outcome) } : tranche,
  );
  const section: Section = {
    id: 'short-term',
    title: 'Short-term outcome',
    note: "The bands of long-term ratings that give each grade are assumed, and are not JCR's.",
    columns: columns(['trancheId', 'Tranche'], ['outcome', 'Long-term'], ['shortTermOutcome', 'Short-term']),
    rows: (tranches ?? []).flatMap(({ trancheId, outcome }) =>
      outcome ? [{ trancheId, outcome, shortTermOutcome: shortTermOf(outcome) }] : [],
    ),
  };
  const shortTermOutcome = shortTermOf(result.outcome);
  const { summary, sections } = result.explanation;
  const explanation = {
    summary: `${summary} On the short-term scale, ${result.outcome} is ${shortTermOutcome}.`,
    sections: sections.toSpliced(1, 0, section),
  };
  return { ...result, shortTermOutcome, tranches, explanation };
}
