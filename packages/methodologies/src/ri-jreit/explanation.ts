import { letterSymbol } from '@notchwatch/ratings';
import { columns, type Cell, type Section } from '../core/assessment.ts';
import { formatCell, percent } from '../core/format.ts';
import type { CovenantTest } from './covenants.ts';
import type { Evaluation } from './evaluation.ts';
import type { RatedParty } from './parties.ts';
import type { Portfolio, Slice } from './portfolio.ts';
import { lowestCover, peakLtv, type Scenario } from './projection.ts';
import { gradeName, weightedScore, type Line } from './scorecard.ts';

/** JSON has no infinity: cover with no interest to pay is shown as empty. */
export const finite = (value: number | null | undefined): number | null =>
  Number.isFinite(value) ? (value ?? null) : null;

export function scorecardSection(operating: readonly Line[], financial: readonly Line[]): Section {
  const rowOf = (stability: string) => (line: Line) => ({
    stability,
    id: line.factor,
    factor: line.label,
    value: finite(line.measure?.value),
    unit: line.measure?.unit ?? 'number',
    proposed: line.proposed ? gradeName(line.proposed) : null,
    grade: gradeName(line.score),
    score: line.score,
    weight: line.weight,
    basis: line.basis,
    reason: line.reason ?? null,
  });
  return {
    id: 'scorecard',
    title: 'Scorecard',
    reference: 'Sections 2 and 3',
    note: "The factors are R&I's. The measures, weights and bands are assumed, but for the very high band of LTV.",
    columns: columns(
      ['stability', 'Stability'],
      ['factor', 'Factor'],
      ['value', 'Value', 'number'],
      ['proposed', 'Proposed'],
      ['grade', 'Grade'],
      ['weight', 'Weight', 'share'],
      ['basis', 'Basis'],
      ['reason', 'Reason'],
    ),
    rows: [...operating.map(rowOf('Operating')), ...financial.map(rowOf('Financial'))],
  };
}

export function ratingSection(result: Evaluation, sponsor: RatedParty | undefined): Section {
  const { card, operatingScore, financialScore, sponsorNotches } = result;
  const graded = (score: number) => `${gradeName(score)} (${score.toFixed(2)})`;
  const notches = (up: number) => (up === 0 ? 'no change' : `${Math.abs(up)} ${up > 0 ? 'up' : 'down'}`);
  const weighted = weightedScore(card.financial);
  const held =
    financialScore > weighted ? `Held back from ${weighted.toFixed(2)} by LTV or interest cover` : null;

  const steps: [step: string, result: string, detail: Cell][] = [
    ['Operating stability', graded(operatingScore), null],
    ['Financial stability', graded(financialScore), held],
    ['Matrix', letterSymbol(result.anchor), null],
  ];
  if (sponsor) {
    const { name, rating } = sponsor.exposure;
    steps.push(['Sponsor', notches(-sponsorNotches), `${name}, ${rating ?? 'unrated'}`]);
  }
  if (card.adjustment)
    steps.push(["Analyst's adjustment", notches(card.adjustment.notches), card.adjustment.reason]);
  if (card.distressed) steps.push(['Distress cap', 'applies', 'LTV above 100% or interest cover below 1']);
  if (card.liquidityCap)
    steps.push([
      'Liquidity cap',
      letterSymbol(card.liquidityCap),
      'Debt falling due exceeds the means to pay it',
    ]);
  if (card.defaulted) steps.push(['Default', 'D', 'The debt schedule shows a missed payment']);
  steps.push(['Indicated issuer rating', result.outcome, null]);
  return {
    id: 'issuer-rating',
    title: 'Issuer rating',
    reference: 'Section 1 (4)',
    note: 'Scores run from 1 (very high) to 5 (very low). The matrix, the sponsor notches and the caps are assumed.',
    columns: columns(['step', 'Step'], ['result', 'Result'], ['detail', 'Detail']),
    rows: steps.map(([step, outcome, detail]) => ({ step, result: outcome, detail })),
  };
}

function describeScenario(scenario: Partial<Scenario>): string {
  const { rentChange, rentGrowth, valueChange, interestRateChange } = scenario;
  const signed = (change: number) => `${change > 0 ? '+' : ''}${percent(change)}`;
  const parts = [
    rentChange && `rents ${signed(rentChange)}`,
    rentGrowth && `rents ${signed(rentGrowth)} a year`,
    valueChange && `values ${signed(valueChange)}`,
    interestRateChange && `interest rates ${signed(interestRateChange).replace('%', ' points')}`,
  ];
  return parts.filter(Boolean).join(', ') || 'no change';
}

export interface StressTest {
  readonly id: string;
  readonly shock: Partial<Scenario>;
  readonly result: Evaluation;
}

export function projectionSection(
  base: Evaluation,
  tests: readonly StressTest[],
  notes: readonly string[],
): Section {
  const combined = tests.find(({ id }) => id === 'combined')?.result.years ?? [];
  return {
    id: 'ltv-projection',
    title: 'Projected substantive LTV',
    reference: 'Section 3',
    note: [`Outlook: ${describeScenario(base.scenario)}.`, ...notes].join(' '),
    columns: columns(
      ['date', 'Year to'],
      ['ltv', 'LTV', 'share'],
      ['stressedLtv', 'Stressed LTV', 'share'],
      ['debt', 'Debt', 'amount'],
      ['assets', 'Assets', 'amount'],
      ['noi', 'NOI', 'amount'],
      ['interest', 'Interest', 'amount'],
      ['distributions', 'Distributions', 'amount'],
      ['interestCover', 'Cover', 'ratio'],
    ),
    rows: base.years.map((year) => ({
      ...year,
      interestCover: finite(year.interestCover),
      stressedLtv: finite(combined[year.year]?.ltv),
    })),
  };
}

export function stressSection(base: Evaluation, tests: readonly StressTest[]): Section {
  return {
    id: 'stress-tests',
    title: 'Stress tests',
    reference: 'Section 3',
    note: 'Each stress is assumed, and comes on top of the outlook. The figures are the worst of the projection.',
    columns: columns(
      ['stress', 'Stress'],
      ['ltv', 'LTV', 'share'],
      ['interestCover', 'Cover', 'ratio'],
      ['earnings', 'Earnings', 'amount'],
      ['outcome', 'Outcome'],
    ),
    rows: [{ id: 'base', shock: {}, result: base }, ...tests].map(
      ({ id, shock, result: { years, outcome } }) => ({
        id,
        stress: describeScenario(shock),
        ltv: peakLtv(years),
        interestCover: finite(lowestCover(years)),
        earnings: Math.min(...years.map(({ earnings }) => earnings)),
        outcome,
      }),
    ),
  };
}

export function covenantSection(tests: readonly CovenantTest[]): Section {
  return {
    id: 'covenants',
    title: 'Covenants',
    columns: columns(
      ['covenant', 'Covenant'],
      ['limit', 'Limit', 'number'],
      ['value', 'Reported', 'number'],
      ['projected', 'Worst projected', 'number'],
      ['status', 'Status'],
    ),
    rows: tests.map(({ label, unit, limit, value, projected, status }) => ({
      covenant: label,
      unit,
      limit,
      value: finite(value),
      projected: finite(projected),
      status,
    })),
  };
}

export function portfolioSection({ byProperty, byRegion, byUse }: Portfolio): Section {
  const rows = (by: string, slices: readonly Slice[]) => slices.map((slice) => ({ by, ...slice }));
  return {
    id: 'portfolio',
    title: 'Portfolio',
    reference: 'Section 2',
    columns: columns(['by', 'By'], ['name', 'Name'], ['share', 'Share', 'share']),
    rows: [...rows('Property', byProperty.slice(0, 5)), ...rows('Region', byRegion), ...rows('Use', byUse)],
  };
}

export function summaryOf({
  outcome,
  notch,
  card,
  operatingScore,
  financialScore,
  metrics,
}: Evaluation): string {
  const cover = finite(metrics.interestCover);
  return (
    `${outcome}: operating stability is ${gradeName(operatingScore)} and financial stability is ${gradeName(financialScore)}. ` +
    `The substantive LTV is ${percent(metrics.substantiveLtv)}, graded at ${percent(metrics.projectedLtv)} over the projection; ` +
    (cover === null ? 'no interest is payable.' : `interest is covered ${formatCell(cover, 'ratio')}.`) +
    (card.defaulted
      ? ' A debt is in default.'
      : notch === card.liquidityCap
        ? ' A shortfall in liquidity caps the rating.'
        : '')
  );
}
