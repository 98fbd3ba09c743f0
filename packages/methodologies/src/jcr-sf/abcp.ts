import { shortTermOf } from '@notchwatch/ratings';
import { columns, type MethodologyResult, type Section } from '../core/assessment.ts';
import { sumOf } from '../core/arithmetic.ts';
import { formatCell } from '../core/format.ts';
import type { Deal } from '../deals/deal.ts';
import { facilityMonths, facilityReliance, facilityUndrawn } from '../deals/liquidity-facility.ts';
import { notchOf } from '../deals/parties.ts';
import { stackOf } from '../deals/stack.ts';
import { capAt, liveNotes, type Cap } from '../deals/tranche-ratings.ts';
import type { Parameters } from './parameters.ts';

const ROUNDING = 1e-4;

const isAbcp = (product: unknown): boolean =>
  product === 'abcp-partially-supported' || product === 'abcp-fully-supported';

/** The classes that the facility and the cash cannot repay in full have only the sponsor behind them. */
function uncoveredPaper(deal: Deal, parameters: Parameters): Cap[] {
  const stack = stackOf(deal);
  const notes = liveNotes(stack);
  const paperThrough = (rank: number) => sumOf(notes, (note) => (note.rank <= rank ? note.principal : 0));
  const funds = facilityUndrawn(deal) + stack.cashReserve + stack.principalCash;
  const first = notes.find(({ rank }) => paperThrough(rank) > funds * (1 + ROUNDING));
  if (!first) return [];
  const short = `The undrawn liquidityFacility and the cash come to ${formatCell(funds, 'amount')}, against ${formatCell(paperThrough(Infinity), 'amount')} of paper.`;
  deal.warn({
    code: 'abcp-liquidity-short',
    message: `${short} Nothing is known to repay tranche ${first.trancheId} if it cannot be rolled over.`,
    concern: 'data-quality',
  });
  const backer = deal.terms.sponsor ?? deal.terms.originators?.[0];
  if (!backer) return [];
  const notch = notchOf(deal, backer, parameters);
  const finding = `${short} ${capAt(backer, notch)}`;
  return [{ name: 'Size of the ABCP facility', reference: '5(2)(ii)', notch, fromRank: first.rank, finding }];
}

/** Paper that cannot be rolled over is repaid by the liquidity facility, so it is no better than its provider. */
export function abcpLiquidity(deal: Deal, parameters: Parameters): Cap[] {
  const { product, liquidityFacility: facility, sponsor } = deal.terms;
  if (product !== 'abcp-partially-supported') return [];
  const cap = { name: 'ABCP liquidity', reference: '5(2)(ii)' };
  if (facility && facilityMonths(deal) > 0) {
    const notch = facilityReliance(deal, parameters) ?? 1;
    const ofProvider =
      notch === 1
        ? { ...cap, finding: 'The facility holds at every rating.' }
        : { ...cap, notch, finding: capAt(facility.provider, notch) };
    return [ofProvider, ...uncoveredPaper(deal, parameters)];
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
