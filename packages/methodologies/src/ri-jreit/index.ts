import { LETTER_SYMBOLS } from '@notchwatch/ratings';
import { unscored, type MethodologyResult, type Warning } from '../core/assessment.ts';
import { restated, type Facts } from '../core/facts.ts';
import type { Methodology } from '../core/methodology.ts';
import { debtSchedule } from './debt-schedule.ts';
import { covenantHeadroom, covenantWarnings, testCovenants } from './covenants.ts';
import { evaluate, type Evaluation, type Reit } from './evaluation.ts';
import * as explain from './explanation.ts';
import { operatingFactors, operatingMetrics, stressesOf } from './factors.ts';
import { measureFunding } from './funding.ts';
import { breakEvenHeadroom, factorHeadroom } from './headroom.ts';
import { linesOf } from './lines.ts';
import * as liquidity from './liquidity.ts';
import { PARAMETERS, type Parameters } from './parameters.ts';
import { lendersOf, sponsorsOf, tenancyOf } from './parties.ts';
import { measurePortfolio } from './portfolio.ts';
import { AS_REPORTED, withShock, type Scenario } from './projection.ts';
import { contradictions, propertyDoubts, reportDoubts, type Reports } from './reconciliation.ts';
import { conclude, gradeFactors, gradeOf, rescored, weightedScore } from './scorecard.ts';
import { believedReports } from './unexplained.ts';
import { unusedInputs } from './unused-inputs.ts';
import * as warn from './warnings.ts';

const MISSING: Readonly<Record<keyof Reports, string>> = {
  properties: 'A property list is missing.',
  debt: 'A debt schedule is missing.',
  financials: 'The financials are missing.',
};

const gradesOf = (facts: Facts): Reit['grades'] =>
  restated(facts.all('reit.graded').map(({ data }) => ({ data: data.grades ?? {} })));

/** Section 2: operating stability, which needs only the property list. */
function operatingStability(
  facts: Facts,
  { data, effectiveDate }: Reports['properties'],
  parameters: Parameters,
) {
  const portfolio = measurePortfolio(data.properties, effectiveDate, parameters);
  const tenancy = tenancyOf(facts, portfolio, effectiveDate, parameters);
  const sponsors = sponsorsOf(facts);
  const metrics = operatingMetrics(portfolio, tenancy, restated(facts.all('reit.described')).portfolioPml);
  const factors = operatingFactors(metrics, tenancy, parameters);
  const lines = gradeFactors(factors, parameters.operatingWeights, gradesOf(facts), parameters);
  const operatingScore = weightedScore(lines);
  return {
    portfolio,
    sponsors,
    lines,
    metrics: { operatingStability: gradeOf(operatingScore), operatingScore, ...metrics },
    exposures: [...tenancy.tenants, ...sponsors, ...lendersOf(facts)].map(({ exposure }) => exposure),
    warnings: [
      ...warn.occupancyFall(facts, portfolio, parameters),
      ...warn.propertyIncomeFalls(facts, portfolio, parameters),
      ...propertyDoubts(portfolio),
      ...warn.ungradedFactors('operating', lines, parameters),
    ],
  };
}

/** Section 3, refinance risk. Lines that are known only by their total are told of wherever they decide the test. */
function liquidityWarnings(reit: Reit, base: Evaluation, parameters: Parameters): Warning[] {
  const { position, resources } = reit;
  const isShort = liquidity.isShort(base.liquidity, position, parameters);
  const bare = liquidity.resourcesOf(position, { ...resources.lines, unlisted: 0 }, resources.date);
  const without = liquidity.testLiquidity(position, bare, base.years[0], parameters);
  const decides =
    liquidity.liquidityCap(without) !== base.card.liquidityCap ||
    liquidity.isShort(without, position, parameters) !== isShort;
  return [
    ...(isShort ? [liquidity.shortfallWarning(base.liquidity, resources, position)] : []),
    ...(decides ? [liquidity.unlistedLinesWarning(resources.lines)] : []),
  ];
}

/** Section 3, financial stability, and section 1 (4), the issuer rating. */
function issuerRating(
  facts: Facts,
  stated: Reports,
  asOf: string,
  parameters: Parameters,
): MethodologyResult {
  const operating = operatingStability(facts, stated.properties, parameters);
  const { portfolio, sponsors } = operating;
  const conflicts = contradictions(stated, portfolio);
  if (conflicts.length > 0) return unscored('refused', asOf, conflicts);
  const price = portfolio.metrics.acquisitionPrice;
  const { reports, doubts } = believedReports(facts, stated, price);

  const profile = restated(facts.all('reit.described'));
  const { financialDiscipline, adjustment } = restated(facts.all('reit.graded'));
  const outlook = restated(facts.all('reit.outlook-revised'));
  const { rentChange = 0, rentGrowth = 0, valueChange = 0, interestRateChange = 0, plan = [] } = outlook;
  const scenario: Scenario = { rentChange, rentGrowth, valueChange, interestRateChange };
  const funding = measureFunding(reports.debt.data.borrowings, reports.debt.effectiveDate, parameters);
  const incomeDate = facts.latest('property-income.reported')?.effectiveDate ?? '';
  const testDate = facts.reached ?? (incomeDate > asOf ? incomeDate : asOf);
  const reit: Reit = {
    position: {
      date: asOf,
      portfolio,
      funding,
      financials: reports.financials.data,
      plan,
      payoutRatio: profile.payoutRatio ?? parameters.payoutRatio,
      disciplined: financialDiscipline?.strong ?? true,
    },
    resources: liquidity.resourcesOf({ funding }, linesOf(facts, reports, price, parameters), testDate),
    operating: operating.lines,
    sponsorNotch: sponsors[0]?.notch,
    grades: gradesOf(facts),
    adjustment,
  };

  const base = evaluate(reit, scenario, parameters);
  const reported = evaluate(reit, AS_REPORTED, parameters);
  const stressTests = Object.entries(stressesOf(parameters)).map(([id, shock]) => ({
    id,
    shock,
    result: evaluate(reit, withShock(scenario, shock), parameters),
  }));
  const covenants = testCovenants(profile.covenants ?? {}, reit.position, reported, base);
  const bestCase = conclude(
    rescored(base.card, ({ basis, score }) => (basis === 'ungraded' ? 1 : score)),
    parameters,
  );
  const projectionNotes = [
    ...(outlook.reason ? [outlook.reason] : []),
    ...(financialDiscipline?.strong === false
      ? [
          `Discipline is not strong, so planned equity is left out and a higher LTV is graded: ${financialDiscipline.reason}`,
        ]
      : []),
  ];

  return {
    status: 'scored',
    asOf,
    outcome: base.outcome,
    bestCaseOutcome: bestCase.outcome === base.outcome ? undefined : bestCase.outcome,
    metrics: {
      ...operating.metrics,
      financialStability: gradeOf(base.financialScore),
      financialScore: base.financialScore,
      ...Object.fromEntries(
        Object.entries(base.metrics).map(([name, value]) => [name, explain.finite(value)]),
      ),
      reportedLtv: reported.metrics.substantiveLtv,
      reportedInterestCover: explain.finite(reported.metrics.interestCover),
    },
    headroom: [
      ...breakEvenHeadroom(reit, base, parameters),
      ...liquidity.liquidityHeadroom(base.liquidity, base.notch),
      ...covenantHeadroom(covenants),
      ...factorHeadroom(base.card, parameters),
    ],
    exposures: operating.exposures,
    explanation: {
      summary: explain.summaryOf(base),
      sections: [
        explain.scorecardSection(base.card.operating, base.card.financial),
        explain.ratingSection(base, sponsors[0]),
        liquidity.liquiditySection(base.liquidity, reit.resources),
        explain.projectionSection(base, stressTests, projectionNotes),
        explain.stressSection(base, stressTests),
        ...(covenants.length > 0 ? [explain.covenantSection(covenants)] : []),
        explain.portfolioSection(portfolio),
      ],
    },
    warnings: [
      ...warn.missedPayments(funding),
      ...liquidityWarnings(reit, base, parameters),
      ...covenantWarnings(covenants),
      ...warn.ltvAboveCeiling(reported, profile.ltvCeiling),
      ...warn.earningsShortfall(base),
      ...warn.noiFall(facts, parameters),
      ...warn.outrunGrades(base.card),
      ...operating.warnings,
      ...warn.ungradedFactors('financial', base.card.financial, parameters),
      ...doubts,
      ...reit.resources.lines.doubts,
      ...reportDoubts(stated, portfolio, asOf, parameters),
      ...warn.outlookOvertaken(facts, reports.financials.effectiveDate),
      ...warn.sponsorNotes(sponsors, portfolio),
      ...unusedInputs(facts, reports, reit, parameters),
    ],
  };
}

function assess(facts: Facts, parameters: Parameters): MethodologyResult {
  const properties = facts.latest('properties.reported');
  const debt = debtSchedule(facts);
  const financials = facts.latest('financials.reported');
  const asOf = [properties, debt, financials]
    .flatMap((report) => report?.effectiveDate ?? [])
    .sort()
    .at(-1);
  if (properties && debt && financials && asOf)
    return issuerRating(facts, { properties, debt, financials }, asOf, parameters);

  const at = { properties, debt, financials };
  const missing = (['properties', 'debt', 'financials'] as const).filter((report) => !at[report]);
  const result = unscored(
    'insufficient-data',
    asOf ?? null,
    missing.map((report) => MISSING[report]),
  );
  const funding = debt && measureFunding(debt.data.borrowings, debt.effectiveDate, parameters).metrics;
  if (!properties) return { ...result, metrics: { ...funding } };

  const { metrics, exposures, warnings, lines, portfolio } = operatingStability(
    facts,
    properties,
    parameters,
  );
  const sections = [explain.scorecardSection(lines, []), explain.portfolioSection(portfolio)];
  return {
    ...result,
    metrics: { ...metrics, ...funding },
    exposures,
    explanation: { ...result.explanation, sections },
    warnings,
  };
}

export const riJreit: Methodology<typeof PARAMETERS> = {
  id: 'ri-jreit',
  version: '4',
  title: 'R&I, Rating Methodology of J-REIT',
  subjectKind: 'reit',
  scale: LETTER_SYMBOLS,
  reportEveryMonths: 6,
  parameters: PARAMETERS,
  assess,
};
