import { letterSymbol } from '@notchwatch/ratings';
import { settle, sumOf } from '../core/arithmetic.ts';
import { unscored, type Headroom, type MethodologyResult, type Warning } from '../core/assessment.ts';
import { percent } from '../core/format.ts';
import type { Methodology } from '../core/methodology.ts';
import { dayOf } from '../funds/calendar.ts';
import { exposuresOf, namesBySize, shareOf, type Claim } from '../funds/claims.ts';
import { familiesOf } from '../funds/families.ts';
import { fundOf, resetDays, statedLifeDays, withoutHoldings, type Fund } from '../funds/fund.ts';
import { missingRatings } from '../funds/nothing-rated.ts';
import { policyChange, policyWarnings } from '../funds/policy.ts';
import { claimWarnings, reportWarnings, totalValue } from '../funds/report-checks.ts';
import { maturityLadder, unratedSection } from '../funds/tables.ts';
import { breakdownOf } from './breakdown.ts';
import { eligibility } from './eligibility.ts';
import { evaluate, gradeOf, SCALE, symbolOf, type Portfolio } from './evaluation.ts';
import { driverSection, leftOutSection, RUNGS, scorecardSection, thresholdSection } from './explanation.ts';
import { portfolioChanges, restrictionWarnings } from './monitoring.ts';
import { PARAMETERS, type Parameters } from './parameters.ts';

export const jcrFund: Methodology<typeof PARAMETERS> = {
  id: 'jcr-fund',
  version: '7',
  title: 'JCR, Fund Portfolio Rating Methodology',
  subjectKind: 'fund',
  scale: SCALE,
  reportEveryMonths: 1,
  parameters: PARAMETERS,
  assess(facts, parameters) {
    const fund = fundOf(facts);
    const result = fund?.report.holdings.length ? score(fund, parameters) : withoutHoldings(fund);
    const events = [...(fund ? policyChange(facts, fund) : []), ...restrictionWarnings(facts)];
    return { ...result, warnings: [...result.warnings, ...events] };
  },
};

function score(fund: Fund, parameters: Parameters): MethodologyResult {
  // Section 3(2), Tables 1 and 2
  const portfolio = evaluate(fund, parameters);
  const { claims, whole, unratedShare } = portfolio;
  if (whole === 0) {
    const cause =
      'The report has no asset to score: only cash, derivatives and positions without a positive value.';
    return unscored('insufficient-data', fund.asOf, [cause]);
  }
  const missing = missingRatings(fund, claims);
  // Its names stay on the lists of obligors, where someone can match or rate them.
  if (missing)
    return {
      ...unscored('insufficient-data', fund.asOf, missing),
      exposures: exposuresOf(claims, whole, letterSymbol, fund.asOf),
    };
  const grade = gradeOf(portfolio.score, parameters);
  const bestGrade = gradeOf(portfolio.bestScore, parameters);
  const unrated = claims.filter(({ grading }) => grading.unrated);

  // Section 3(1)
  const conditions = eligibility(fund, portfolio, parameters);

  const today = dayOf(fund.asOf);
  const lifeOf = ({ holding }: Claim) => statedLifeDays(holding, today);
  const { cash, derivatives, negative } = portfolio.leftOut;
  const leftOut = Math.abs(cash) + Math.abs(derivatives) + Math.abs(negative);
  const leftOutShare = shareOf(leftOut, whole + leftOut);
  return {
    status: 'scored',
    asOf: fund.asOf,
    outcome: symbolOf(grade),
    preliminary: fund.report.model,
    bestCaseOutcome: bestGrade < grade ? symbolOf(bestGrade) : undefined,
    metrics: {
      score: portfolio.score,
      unratedShare,
      leftOutShare,
      aum: fund.report.netAssets ?? settle(totalValue(fund)),
    },
    headroom: [headroomOf(portfolio.score, grade, parameters)],
    exposures: exposuresOf(claims, whole, letterSymbol, fund.asOf),
    explanation: {
      summary:
        `A weighted average score of ${portfolio.score.toFixed(3)} indicates ${symbolOf(grade)}.` +
        (unrated.length > 0 ? ` ${percent(unratedShare)} of the assets are unrated.` : '') +
        (leftOut > 0
          ? ` Cash, derivatives and negative positions, ${percent(leftOutShare)} of the fund, are left out.`
          : ''),
      sections: [
        scorecardSection(portfolio, parameters),
        thresholdSection(grade, portfolio.score, parameters),
        driverSection(portfolio, parameters),
        ...(unrated.length > 0
          ? unratedSection(unrated, whole, `They score as ${parameters.unratedAs}.`)
          : []),
        ...leftOutSection(portfolio),
        maturityLadder(claims, RUNGS, lifeOf, ({ amount }) => amount),
        conditions.section,
      ],
    },
    warnings: [
      ...conditions.warnings,
      ...policyCheck(fund, portfolio),
      // Section 4
      ...portfolioChanges(fund, portfolio, parameters),
      ...claimWarnings(claims, whole, parameters),
      ...unratedWarning(unrated, portfolio, bestGrade < grade, parameters),
      ...reportWarnings(fund, parameters),
    ],
    breakdown: () => breakdownOf(portfolio, parameters),
  };
}

function headroomOf(value: number, grade: number, { thresholds }: Parameters): Headroom {
  const threshold = thresholds[grade];
  const metric = { metric: 'score', label: 'Weighted average score', unit: 'number', value } as const;
  if (threshold === undefined)
    return { ...metric, threshold: null, distance: null, margin: null, outcomeIfCrossed: null };
  const distance = settle(threshold - value);
  return {
    ...metric,
    threshold,
    distance,
    margin: settle(distance / threshold),
    outcomeIfCrossed: symbolOf(grade + 1),
  };
}

function policyCheck(fund: Fund, { claims, whole, unratedShare }: Portfolio): Warning[] {
  if (!fund.profile.policy) return [];
  const today = dayOf(fund.asOf);
  const dated = claims.flatMap(({ holding, amount }) => {
    const life = statedLifeDays(holding, today);
    return life === undefined ? [] : [{ amount, life, reset: resetDays(holding, life, today) }];
  });
  const meanDays = (key: 'life' | 'reset') =>
    shareOf(
      sumOf(dated, (item) => item.amount * item[key]),
      sumOf(dated, ({ amount }) => amount),
    );
  // Limits on one obligor do not usually bind government paper.
  const obligorOf = ({ grading: { backing }, holding }: Claim) =>
    backing.sovereign || holding.instrumentType === 'government' ? undefined : backing.obligor;
  return policyWarnings(fund, claims, {
    whole,
    unratedShare,
    wamDays: meanDays('reset'),
    walDays: meanDays('life'),
    families: () => familiesOf(claims, obligorOf, whole),
  });
}

function unratedWarning(
  unrated: readonly Claim[],
  { whole, unratedShare }: Portfolio,
  holdsOutcomeDown: boolean,
  parameters: Parameters,
): Warning[] {
  if (unrated.length === 0) return [];
  return [
    {
      code: 'unrated-holdings',
      gap: true,
      extent: unratedShare,
      message: `${percent(unratedShare)} of the assets are unrated and score as ${parameters.unratedAs}: ${namesBySize(unrated, whole)}. Give ratings or credit estimates for them.`,
      concern: holdsOutcomeDown || unratedShare >= parameters.unratedAlertShare ? 'data-quality' : undefined,
    },
  ];
}
