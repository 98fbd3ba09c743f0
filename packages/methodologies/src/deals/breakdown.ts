import { DEFAULT_NOTCH, letterSymbol } from '@notchwatch/ratings';
import { settle, sumOf } from '../core/arithmetic.ts';
import type { Breakdown, RatedPart } from '../core/breakdown.ts';
import { describeOpinion, isDefault } from '../credit/opinion.ts';
import { provenanceOf } from '../credit/provenance.ts';
import type { Risk } from './base-case.ts';
import type { PoolDeal } from './cash-flow.ts';
import type { Line } from './tape.ts';

function pdSource({ line, annualPd }: Risk): string {
  if (annualPd !== line.annualPd) return 'PD from the base case';
  return annualPd === line.loan?.pd ? 'PD from the tape' : 'PD from the rating';
}

function performing(risk: Risk): Omit<RatedPart, 'item' | 'role' | 'contributions'> {
  const { annualPd, line } = risk;
  const { opinion } = line;
  if (!opinion) return { unrated: true, source: pdSource(risk), annualPd };
  const { source, ratedOn } = provenanceOf(describeOpinion(opinion), opinion);
  return {
    rating: { symbol: letterSymbol(opinion.notch), notch: opinion.notch },
    unrated: opinion.withdrawnOn !== undefined,
    source: `${source}; ${pdSource(risk)}`,
    ratedOn,
    annualPd,
  };
}

const defaulted = ({ opinion }: Line) => ({
  rating: { symbol: letterSymbol(DEFAULT_NOTCH), notch: DEFAULT_NOTCH },
  unrated: false,
  ...provenanceOf(opinion && isDefault(opinion) ? describeOpinion(opinion) : 'Reported in default', opinion),
});

/**
 * Each loan's share of the base case's defaults to come. Re-basing and arrears scale all loans alike, as they do in the
 * calculation. A loan that has defaulted is no longer among them.
 */
export function breakdownOf({ base, pool }: PoolDeal): Breakdown {
  const expected = sumOf(base.risks, (risk) => risk.expected);
  const partOf = ({ loan }: Line, part: Omit<RatedPart, 'item' | 'role'>): RatedPart[] =>
    loan ? [{ item: loan, role: 'borrower', ...part }] : [];
  return {
    figures: [
      { key: 'baseDefaultRate', label: 'Defaults to come', unit: 'share', total: settle(base.defaultRate) },
    ],
    parts: [
      ...base.risks.flatMap((risk) => {
        const baseDefaultRate = expected > 0 ? (base.defaultRate * risk.expected) / expected : 0;
        return partOf(risk.line, { ...performing(risk), contributions: { baseDefaultRate } });
      }),
      ...pool.defaultedLines.flatMap((line) => partOf(line, { ...defaulted(line), contributions: {} })),
    ],
  };
}
