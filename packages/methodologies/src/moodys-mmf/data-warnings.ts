import { moodysSymbol } from '@notchwatch/ratings';
import { sumOf } from '../core/arithmetic.ts';
import type { Warning } from '../core/assessment.ts';
import { formatCell, percent } from '../core/format.ts';
import { preferredOpinion } from '../credit/opinion.ts';
import { namesBySize, shareOf } from '../funds/claims.ts';
import { dayOf } from '../funds/calendar.ts';
import { hasLapsedDate, type Fund } from '../funds/fund.ts';
import { poorData } from '../funds/report-checks.ts';
import { creditProfile } from './credit-matrix.ts';
import type { BestCase, Measures } from './measures.ts';
import type { Parameters } from './parameters.ts';
import type { Position } from './positions.ts';
import { creditColumn } from './scorecard.ts';

/** Cash at an unnamed bank takes the unrated input too, but it is not an investment that lacks a rating. */
export const isUnrated = ({ grading }: Position): boolean =>
  grading.unrated && grading.backing.obligor !== undefined;

export const shareOfValue = (positions: readonly Position[], { value }: Pick<Measures, 'value'>): number =>
  shareOf(
    sumOf(positions, (position) => position.value),
    value,
  );

/** Appendix C: where the default input changes the credit profile, credit estimates are called for. */
function unratedWarnings(measures: Measures, best: BestCase, parameters: Parameters): Warning[] {
  const { positions, value, credit, curves } = measures;
  const rated = positions.filter(({ grading }) => !grading.unrated);
  if (rated.length === positions.length) return [];
  const warnings: Warning[] = [];

  const unrated = positions.filter(isUnrated);
  if (unrated.length > 0) {
    const share = shareOfValue(unrated, measures);
    const elsewhere = unrated.filter(
      ({ grading }) => !grading.opinion && preferredOpinion(grading.backing.opinions, []),
    );
    const hint =
      elsewhere.length > 0
        ? " Other agencies' ratings count only if the otherAgencies parameter says so."
        : '';
    warnings.push({
      code: 'unrated-holdings',
      gap: true,
      extent: share,
      message: `${percent(share)} of the portfolio has no Moody's rating or estimate and counts as ${parameters.unratedAs}: ${namesBySize(unrated, value)}. Give Moody's ratings or credit estimates for them.${hint}`,
      concern: best.holdingsMatter || share >= parameters.unratedAlertShare ? 'data-quality' : undefined,
    });
    const flattered = elsewhere.filter(
      ({ grading }) => (preferredOpinion(grading.backing.opinions, [])?.notch ?? 0) > grading.notch,
    );
    if (flattered.length > 0) {
      const message = `Another agency rates these below the input used for them: ${namesBySize(flattered, value)}. Give credit estimates.`;
      warnings.push(poorData('lower-rating-ignored', message));
    }
  }

  const without = rated.length > 0 ? creditProfile(rated, curves).notch : credit.notch;
  if (without !== credit.notch) {
    const [what, remedy] =
      unrated.length > 0
        ? ['unrated holdings', 'Give credit estimates for them']
        : ['cash at an unnamed bank', 'Name the bank'];
    // Unrated holdings that matter have raised their concern above.
    const matters =
      unrated.length === 0 && best.holdingsMatter && creditColumn(without) !== creditColumn(credit.notch);
    warnings.push({
      code: 'default-rating-changes-profile',
      gap: true,
      message: `The ${parameters.unratedAs} input for ${what} moves the credit profile from ${moodysSymbol(without)} to ${moodysSymbol(credit.notch)}. ${remedy}.`,
      concern: matters ? 'data-quality' : undefined,
    });
  }
  return warnings;
}

function investorWarnings({ profile, report }: Fund, { investors }: Measures, best: BestCase): Warning[] {
  if (investors || profile.scoreAdjustments?.liquidityToInvestors) return [];
  const effect = best.investorsMatter
    ? ` With the missing information the outcome could be ${best.outcome}.`
    : '';
  return [
    {
      code: 'investors-missing',
      gap: true,
      message: `${report.investors?.length ? 'Fewer than three' : 'No'} investors are reported, so overnight liquidity against the largest three scores 4. Give the three largest, or the threshold from which they are listed.${effect}`,
      concern: best.investorsMatter ? 'data-quality' : undefined,
    },
  ];
}

function dateWarnings({ report, asOf }: Fund, measures: Measures, parameters: Parameters): Warning[] {
  const { positions, value } = measures;
  const warnings: Warning[] = [];
  const undated = positions.filter((position) => position.undated);
  if (undated.length > 0) {
    const message = `No maturity is given for ${namesBySize(undated, value)}, so ${parameters.undatedDays} days is assumed. Give their maturity dates.`;
    warnings.push({ ...poorData('maturity-missing', message), gap: true });
  }
  const matured = positions.filter(
    ({ holding: { maturityDate = asOf, instrumentType } }) =>
      maturityDate < asOf && instrumentType !== 'cash',
  );
  if (matured.length > 0) {
    warnings.push(
      poorData(
        'past-maturity',
        `Still held after maturity, and counted at 0 days: ${namesBySize(matured, value)}.`,
      ),
    );
  }
  const today = dayOf(asOf);
  const lapsed = positions.filter(({ holding }) => hasLapsedDate(holding, today));
  if (lapsed.length > 0) {
    const message = `A demand, reset or settlement date has passed, and shortens nothing: ${namesBySize(lapsed, value)}. Give the next one.`;
    warnings.push({ ...poorData('date-passed', message), gap: true });
  }
  for (const [key, label] of [
    ['wamDays', 'WAM'],
    ['walDays', 'WAL'],
  ] as const) {
    const stated = report.stated?.[key];
    if (stated === undefined || Math.abs(stated - measures[key]) <= parameters.statedDaysTolerance) continue;
    const message = `The holdings give a ${label} of ${formatCell(measures[key], 'days')}, but the report states ${stated}.`;
    warnings.push(poorData(`stated-${label.toLowerCase()}-gap`, message));
  }
  return warnings;
}

/** A credit derivative whose risk the report does not size cannot enter the credit matrix. */
function derivativeWarnings({ report }: Fund): Warning[] {
  const unsized = report.holdings.filter(
    ({ derivative: terms }) =>
      terms && terms.type !== 'swap' && terms.type !== 'other' && terms.notional === undefined,
  ).length;
  const message = `${unsized} of the credit derivatives and forward purchases give no notional amount, so their credit effect is left out.`;
  return unsized > 0 ? [poorData('notional-missing', message)] : [];
}

export function dataWarnings(
  fund: Fund,
  measures: Measures,
  best: BestCase,
  parameters: Parameters,
): Warning[] {
  return [
    ...unratedWarnings(measures, best, parameters),
    ...investorWarnings(fund, measures, best),
    ...dateWarnings(fund, measures, parameters),
    ...derivativeWarnings(fund),
  ];
}
