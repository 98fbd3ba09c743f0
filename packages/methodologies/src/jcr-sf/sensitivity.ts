import { columns, type Section } from '../core/assessment.ts';
import { monthsBetween, type Deal } from '../deals/deal.ts';
import { symbolOf } from '../deals/grades.ts';
import { type Column } from '../deals/sections.ts';
import type { TrancheRating } from '../deals/tranche-ratings.ts';
import type { Parameters } from './parameters.ts';

export type Case = readonly [change: string, rate: () => readonly TrancheRating[]];

/** 5(1): each tranche's outcome under changed assumptions, except for a product of under a year. */
export function sensitivitySections(
  deal: Deal,
  assetMonths: number | undefined,
  cases: readonly Case[],
  parameters: Parameters,
): Section[] {
  if (deal.outcomesOnly) return [];
  const { legalMaturity } = deal.terms;
  const months = legalMaturity
    ? monthsBetween(deal.closingDate, legalMaturity)
    : monthsBetween(deal.closingDate, deal.asOf) + (assetMonths ?? Infinity);
  if (months < 12 * parameters.sensitivityYears || !deal.terms.tranches?.length) return [];

  const results = cases.map(([change, rate]) => ({ change, ratings: rate() }));
  const tranches = (results[0]?.ratings ?? []).map(({ note }): Column => [
    `tranche:${note.trancheId}`,
    note.trancheId,
    'text',
  ]);
  return [
    {
      id: 'sensitivity',
      title: 'Sensitivity',
      reference: 'Section 5(1)',
      columns: columns(['change', 'Change', 'text'], ...tranches),
      rows: results.map(({ change, ratings }) => ({
        change,
        ...Object.fromEntries(
          ratings.map(({ note, notch }) => [`tranche:${note.trancheId}`, symbolOf(notch)]),
        ),
      })),
    },
  ];
}
