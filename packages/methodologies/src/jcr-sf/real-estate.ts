import type { Notch } from '@notchwatch/ratings';
import { settle, sumOf } from '../core/arithmetic.ts';
import { columns, type Headroom, type Section } from '../core/assessment.ts';
import { formatCell, percent } from '../core/format.ts';
import type { Deal } from '../deals/deal.ts';
import { atNotch, bestTarget, byTarget, symbolOf, TARGETS } from '../deals/grades.ts';
import { headroomOf } from '../deals/headroom.ts';
import { partyExposures } from '../deals/parties.ts';
import type { DealResult } from '../deals/pool-result.ts';
import { figures, tranchesSection } from '../deals/sections.ts';
import { balanceThrough, type Stack } from '../deals/stack.ts';
import {
  capSections,
  describeRatings,
  liveNotes,
  rateTranches,
  trancheResults,
  type Cap,
} from '../deals/tranche-ratings.ts';
import { testTriggers, triggerHeadroom, triggerSections } from '../deals/triggers.ts';
import type { Parameters } from './parameters.ts';
import { reportedCashFlow } from './property-cash-flow.ts';
import { sensitivitySections, type Case } from './sensitivity.ts';
import { tenancyOf } from './tenants.ts';

interface Valuation {
  readonly netCashFlow: number;
  readonly value: number;
}

/** Each property's stabilised cash flow over its cap rate, scaled down if the reports show less. */
function valuationOf(deal: Deal, cashFlowPart: number, capRateShift = 0): Valuation {
  const { properties = [] } = deal.terms;
  const capitalised = sumOf(properties, ({ netCashFlow, capRate }) => netCashFlow / (capRate + capRateShift));
  return {
    netCashFlow: cashFlowPart * sumOf(properties, ({ netCashFlow }) => netCashFlow),
    value: cashFlowPart * capitalised * (1 - (deal.adjustments.valueHaircut ?? 0)),
  };
}

/** A property that earns nothing is given this part of its stabilised value, so that LTV stays a number. */
const LEAST_PART = 0.01;
/** Likewise the cover of a class that has been written down to nothing. */
const HIGHEST_COVER = 1000;

/** 5(2)(ii), for real estate: each class takes the best rating whose LTV and cover it meets. */
export function rateRealEstate(
  deal: Deal,
  stack: Stack,
  caps: readonly Cap[],
  parameters: Parameters,
): DealResult {
  const [stabilised, reported] = [valuationOf(deal, 1).netCashFlow, reportedCashFlow(deal, parameters)];
  const shown = (reported?.mean ?? stabilised) / stabilised;
  const tenancy = tenancyOf(deal, parameters);
  const without = (tenants: number) => 1 - tenants * parameters.lostTenantCut;
  // The reports come to show a failed tenant's loss, so the lower of the two counts, and not both.
  const lower = Math.min(deal.adjustments.rebase === false ? 1 : shown, without(tenancy.failedShare));
  const part = Math.max(lower, LEAST_PART);
  if (shown < 1 && settle(1 - shown) > parameters.cashFlowShortfall) {
    const message = `Net cash flow over the last twelve months is ${percent(1 - shown)} below the stabilised figure.`;
    deal.warn({ code: 'cash-flow-below-base-case', message, concern: 'performance', extent: 1 - shown });
  }
  const valuation = valuationOf(deal, part);

  const ltvOf = ({ value }: Valuation, rank: number) =>
    settle(Math.max(balanceThrough(stack, rank) - stack.principalCash, 0) / value);
  const serviceOf = (rank: number, leastRate: number) =>
    sumOf(stack.classes.slice(0, rank + 1), ({ balance, interest }) =>
      Math.max(interest, balance * leastRate),
    );
  const dscrOf = ({ netCashFlow }: Valuation, rank: number) =>
    settle(Math.min(netCashFlow / serviceOf(rank, parameters.refinancingRate), HIGHEST_COVER));
  const maximumLtv = (target: Notch) => settle(atNotch(parameters.maximumLtv, target));
  const minimumDscr = (target: Notch) => settle(atNotch(parameters.minimumDscr, target));
  const rate = (at: Valuation) =>
    rateTranches(
      deal,
      stack,
      ({ rank }) =>
        bestTarget(
          (target) => ltvOf(at, rank) <= maximumLtv(target) && dscrOf(at, rank) >= minimumDscr(target),
        ),
      caps,
    );

  const ratings = rate(valuation);
  const headroom: Headroom[] = [];
  const tranches = trancheResults(stack, ratings, (rating) => {
    const [ltv, dscr] = [ltvOf(valuation, rating.note.rank), dscrOf(valuation, rating.note.rank)];
    const { qualitativeNotches } = deal.adjustments;
    headroom.push(
      headroomOf(
        rating,
        {
          metric: 'ltv',
          label: 'LTV',
          unit: 'share',
          value: ltv,
          thresholdAt: maximumLtv,
          lowerIsBetter: true,
        },
        qualitativeNotches,
      ),
      headroomOf(
        rating,
        { metric: 'dscr', label: 'Debt service cover', unit: 'ratio', value: dscr, thresholdAt: minimumDscr },
        qualitativeNotches,
      ),
    );
    return { ltv, dscr, availableEnhancement: settle(1 - ltv) };
  });

  // Covenants are on all the rated debt, and cover is at the actual coupons and the latest cash flow.
  const lastRank = liveNotes(stack).at(-1)?.rank ?? stack.classes.length - 1;
  const interest = serviceOf(lastRank, 0);
  const latest = reported?.latest ?? valuation.netCashFlow;
  const triggers = testTriggers(deal, stack, (then, owed) => {
    if (then === deal)
      return { ltv: ltvOf(valuation, lastRank), dscr: interest > 0 ? latest / interest : undefined };
    // An earlier report's LTV rests on the cash flow that had been reported by then.
    const mean = deal.adjustments.rebase === false ? undefined : reportedCashFlow(then, parameters)?.mean;
    const { value } = valuationOf(deal, Math.min(Math.max((mean ?? stabilised) / stabilised, LEAST_PART), 1));
    return { ltv: settle(Math.max(balanceThrough(owed, lastRank) - owed.principalCash, 0) / value) };
  });

  const cases: Case[] = [
    ['None', () => ratings],
    ['Cash flow down 10%', () => rate(valuationOf(deal, part * 0.9))],
    ['Cash flow down 20%', () => rate(valuationOf(deal, part * 0.8))],
    ['Cap rates up 0.5 points', () => rate(valuationOf(deal, part, 0.005))],
  ];
  const { largestShare } = tenancy;
  if (largestShare)
    cases.push([
      'The largest tenant leaves',
      () => rate(valuationOf(deal, Math.max(part * without(largestShare), LEAST_PART))),
    ]);
  if (reported && settle(reported.latest / stabilised) < settle(part))
    cases.push([
      'The latest cash flow lasts',
      () => rate(valuationOf(deal, Math.max(reported.latest / stabilised, LEAST_PART))),
    ]);
  const requirement: Section = {
    id: 'required-enhancement',
    title: 'Required enhancement',
    reference: 'Section 5(2)(ii), LTV',
    columns: columns(
      ['rating', 'Rating', 'text'],
      ['ltv', 'Highest LTV', 'share'],
      ['dscr', 'Lowest cover', 'ratio'],
      ['required', 'Required', 'share'],
    ),
    rows: TARGETS.map((target) => ({
      rating: symbolOf(target),
      ltv: maximumLtv(target),
      dscr: minimumDscr(target),
      required: settle(1 - maximumLtv(target)),
    })),
  };
  const outcome = ratings[0] ? symbolOf(ratings[0].notch) : null;
  return {
    status: 'scored',
    outcome,
    metrics: {
      approach: 'real-estate',
      requiredEnhancement: byTarget((target) => settle(1 - maximumLtv(target))),
      value: valuation.value,
      netCashFlow: valuation.netCashFlow,
      ltv: ltvOf(valuation, lastRank),
      largestTenantShare: largestShare,
      expiringLeaseShare: tenancy.expiringShare,
    },
    tranches,
    headroom: [...headroom, ...triggerHeadroom(triggers)],
    exposures: [...tenancy.exposures(valuation.value), ...partyExposures(deal, valuation.value)],
    explanation: {
      summary: `${describeRatings(ratings)} The properties are valued at ${formatCell(valuation.value, 'amount')}, so the rated debt has an LTV of ${percent(ltvOf(valuation, lastRank))}.`,
      sections: [
        tranchesSection({ ...stack, cashReserve: 0 }, tranches, valuation.value, [
          ['ltv', 'LTV', 'share'],
          ['dscr', 'Cover', 'ratio'],
        ]),
        requirement,
        figures({ id: 'valuation', title: 'Valuation', reference: 'Section 5(2)(ii), valuation' }, [
          ['Properties', deal.terms.properties?.length, 'number'],
          ['Stabilised net cash flow', stabilised, 'amount'],
          ['Reported, over twelve months', reported?.mean, 'amount'],
          ['Latest reported', reported?.latest, 'amount'],
          ['Share from failed tenants', tenancy.failedShare || undefined, 'share'],
          ["The analyst's haircut", deal.adjustments.valueHaircut, 'share'],
          ['Value', valuation.value, 'amount'],
        ]),
        ...tenancy.sections,
        ...sensitivitySections(deal, undefined, cases, parameters),
        ...capSections(caps),
        ...triggerSections(triggers),
      ],
    },
  };
}
