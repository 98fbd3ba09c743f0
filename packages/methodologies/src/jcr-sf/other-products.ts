import { letterNotch, letterSymbol, notchDown, type Notch } from '@notchwatch/ratings';
import { sumOf } from '../core/arithmetic.ts';
import { columns, type Section } from '../core/assessment.ts';
import { Unscorable, type Deal } from '../deals/deal.ts';
import { symbolOf } from '../deals/grades.ts';
import { knownOpinion, notchOf, partyExposures } from '../deals/parties.ts';
import type { DealResult } from '../deals/pool-result.ts';
import { tranchesSection } from '../deals/sections.ts';
import type { Note, Stack } from '../deals/stack.ts';
import {
  capSections,
  describeRatings,
  rateTranches,
  trancheResults,
  type Cap,
} from '../deals/tranche-ratings.ts';
import { ratedPrincipal, testTriggers, triggerHeadroom, triggerSections } from '../deals/triggers.ts';
import type { Parameters } from './parameters.ts';
import { sensitivitySections, type Case } from './sensitivity.ts';

/** A quantitative result that is taken from elsewhere. */
export interface GivenResult {
  readonly approach: 'single-credit' | 'analyst-supplied';
  readonly finding: string;
  readonly sections: readonly Section[];
  notchOf(note: Note): Notch;
}

/** A repackaged or credit-linked note, or fully supported ABCP, follows its weakest link. */
export function weakestLink(deal: Deal, parameters: Parameters): GivenResult {
  const links = (deal.terms.creditLinks ?? []).map((party, index) => {
    knownOpinion(deal, party, `creditLinks[${index}]`);
    return { name: party.name, notch: notchOf(deal, party, parameters) };
  });
  const weakest = links.reduce((a, b) => (b.notch > a.notch ? b : a));
  const section: Section = {
    id: 'credit-links',
    title: 'Credit links',
    columns: columns(['party', 'Party', 'text'], ['rating', 'Rating', 'text']),
    rows: links.map(({ name, notch }) => ({ party: name, rating: letterSymbol(notch) })),
  };
  return {
    approach: 'single-credit',
    finding: `The weakest credit link is ${weakest.name}, at ${letterSymbol(weakest.notch)}.`,
    sections: [section],
    notchOf: () => weakest.notch,
  };
}

export function analystsResult({ adjustments, terms }: Deal): GivenResult {
  const results = new Map(Object.entries(adjustments.quantitativeResults ?? {}));
  return {
    approach: 'analyst-supplied',
    finding: `The model for ${terms.product} is in another publication, so the quantitative result is the analyst's.`,
    sections: [],
    notchOf: ({ trancheId }) => {
      const result = results.get(trancheId);
      if (result) return letterNotch(result);
      const message = `quantitativeResults has no rating for tranche ${trancheId}. For ${terms.product}, the analyst supplies it in a deal.adjusted event.`;
      throw new Unscorable('insufficient-data', message);
    },
  };
}

export function rateGiven(
  deal: Deal,
  stack: Stack,
  given: GivenResult,
  caps: readonly Cap[],
  parameters: Parameters,
): DealResult {
  const rate = (notches: number) =>
    rateTranches(deal, stack, (note) => notchDown(given.notchOf(note), notches), caps);
  const ratings = rate(0);
  const tranches = trancheResults(stack, ratings, () => ({}));
  const interest = sumOf(stack.classes, (notes) => notes.interest);
  const cashFlow = deal.periods.at(-1)?.netCashFlow;
  const triggers = testTriggers(deal, stack, {
    dscr: cashFlow !== undefined && interest > 0 ? cashFlow / interest : undefined,
  });
  const what = given.approach === 'single-credit' ? 'The weakest link' : "The analyst's result";
  const cases: Case[] = [
    ['None', () => ratings],
    [`${what} one notch up`, () => rate(-1)],
    [`${what} one notch down`, () => rate(1)],
  ];
  return {
    status: 'scored',
    outcome: ratings[0] ? symbolOf(ratings[0].notch) : null,
    metrics: { approach: given.approach, requiredEnhancement: {} },
    tranches,
    headroom: triggerHeadroom(triggers),
    exposures: partyExposures(deal, ratedPrincipal(stack)),
    explanation: {
      summary: `${describeRatings(ratings)} ${given.finding}`,
      sections: [
        tranchesSection(stack, tranches, undefined, [['quantitativeOutcome', 'Before caps', 'text']]),
        ...given.sections,
        ...sensitivitySections(deal, undefined, cases, parameters),
        ...capSections(caps),
        ...triggerSections(triggers),
      ],
    },
  };
}
