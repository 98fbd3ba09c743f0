import { nameKey } from '@notchwatch/events';
import { letterNotch, type Notch } from '@notchwatch/ratings';
import { groupBy, settle, sumOf } from '../core/arithmetic.ts';
import { columns, type Section } from '../core/assessment.ts';
import { percent } from '../core/format.ts';
import type { Deal } from '../deals/deal.ts';
import { atNotch } from '../deals/grades.ts';
import { opinionOn } from '../deals/parties.ts';
import { amountOf } from '../deals/pool.ts';
import { categoryKey, type Line } from '../deals/tape.ts';
import type { Parameters } from './parameters.ts';

export interface AddOn {
  readonly risk: string;
  readonly addOn: number;
  readonly finding: string;
}

type Finding = Omit<AddOn, 'risk'>;

function concentration(
  lines: readonly Line[],
  groupOf: (line: Line) => string | undefined,
  rule: Parameters['regionAddOn'],
): Finding {
  const groups = [...groupBy(lines, (line) => categoryKey(groupOf(line)))].filter(([name]) => name);
  const [largest] = groups
    .map(([, members]) => ({
      name: groupOf(members[0]!),
      share: settle(amountOf(members) / amountOf(lines)),
    }))
    .sort((a, b) => b.share - a.share);
  if (!largest) return { addOn: 0, finding: 'Not tested: no loan states one.' };
  return {
    addOn: (rule.addOn * Math.max(largest.share - rule.above, 0)) / (1 - rule.above),
    finding: `The largest, ${largest.name}, is ${percent(largest.share)} of the pool.`,
  };
}

/** A borrower's main bank is its originator, unless the tape names another. */
function mainBank(deal: Deal, lines: readonly Line[], parameters: Parameters): Finding {
  const { originators = [] } = deal.terms;
  const only = originators.length === 1 ? originators[0]?.name : undefined;
  const banks = [...groupBy(lines, ({ loan }) => loan?.mainBank ?? loan?.originator ?? only)].flatMap(
    ([name, members]) => {
      if (!name) return [];
      const party = originators.find((originator) => nameKey(originator.name) === nameKey(name)) ?? { name };
      const opinion = opinionOn(deal, party);
      return opinion ? [{ notch: opinion.notch, share: amountOf(members) / amountOf(lines) }] : [];
    },
  );
  if (banks.length === 0) return { addOn: 0, finding: 'Not tested: no main bank is rated.' };
  const { below, addOn } = parameters.mainBankAddOn;
  const weak = sumOf(banks, ({ notch, share }) => (notch > letterNotch(below) ? share : 0));
  return {
    addOn: addOn * weak,
    finding: `${percent(weak)} of the pool has a main bank rated below ${below}.`,
  };
}

function refinance(lines: readonly Line[], parameters: Parameters): Finding {
  const share = amountOf(lines.filter(({ loan }) => loan?.refinanceRisk)) / amountOf(lines);
  return {
    addOn: share && share * parameters.refinanceAddOn,
    finding: `${percent(share)} of the pool must refinance to repay.`,
  };
}

/** Figure 1's additional stress. The analyst's figure for a risk replaces the tape's. */
export function addOnsFor(deal: Deal, lines: readonly Line[], parameters: Parameters): AddOn[] {
  const { stressAddOns: set = {}, diversificationCredit } = deal.adjustments;
  const either = (risk: string, analysts: number | undefined, test?: () => Finding): AddOn[] => {
    if (analysts !== undefined) return [{ risk, addOn: analysts, finding: 'Set by the analyst.' }];
    return test ? [{ risk, ...test() }] : [];
  };
  return [
    ...either('Regional concentration', set.region, () =>
      concentration(lines, ({ loan }) => loan?.region, parameters.regionAddOn),
    ),
    ...either('Industry concentration', set.industry, () =>
      concentration(lines, ({ industry }) => industry, parameters.industryAddOn),
    ),
    ...either('Main financing bank', set.mainBank, () => mainBank(deal, lines, parameters)),
    ...either('Refinancing', set.refinance, () => refinance(lines, parameters)),
    ...either('Other', set.other),
    ...either('Diversification (Note 1)', diversificationCredit && -diversificationCredit),
  ];
}

/** Never below 1: no rating is given for less than the standard scenario. */
export function stressMultiple(target: Notch, addOns: readonly AddOn[], parameters: Parameters): number {
  const base = atNotch({ ...parameters.stressMultiples, ...parameters.lowerStressMultiples }, target);
  return Math.max(base + sumOf(addOns, ({ addOn }) => addOn), 1);
}

export const addOnSection = (addOns: readonly AddOn[]): Section => ({
  id: 'stress-add-ons',
  title: 'Additions to the stress multiple',
  reference: 'Section 1.1.2, Figure 1',
  columns: columns(['risk', 'Risk', 'text'], ['addOn', 'Added', 'ratio'], ['finding', 'Finding', 'text']),
  rows: addOns.map((addOn) => ({ ...addOn })),
});
