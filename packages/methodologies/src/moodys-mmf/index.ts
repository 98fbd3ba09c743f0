import { moodysSymbol } from '@notchwatch/ratings';
import { unscored, type MethodologyResult } from '../core/assessment.ts';
import { formatCell, percent } from '../core/format.ts';
import type { Methodology } from '../core/methodology.ts';
import { exposuresOf } from '../funds/claims.ts';
import { fundOf, withoutHoldings, type Fund } from '../funds/fund.ts';
import { missingRatings } from '../funds/nothing-rated.ts';
import { policyChange, policyWarnings } from '../funds/policy.ts';
import { claimWarnings, reportWarnings } from '../funds/report-checks.ts';
import { breakdownOf } from './breakdown.ts';
import { otherConsiderations } from './considerations.ts';
import { dataWarnings, isUnrated, shareOfValue } from './data-warnings.ts';
import { sectionsOf } from './explanation.ts';
import { gateRisk } from './gate-risk.ts';
import { headroomOf } from './headroom.ts';
import { aumOf, bestCase, measure } from './measures.ts';
import { PARAMETERS, type Parameters } from './parameters.ts';
import { portfolioOf, type Portfolio } from './positions.ts';
import { withRestrictions } from './restrictions.ts';
import { SCALE } from './scorecard.ts';
import { weeklyLiquidity } from './weekly-liquidity.ts';

export const moodysMmf: Methodology<typeof PARAMETERS> = {
  id: 'moodys-mmf',
  version: '7',
  title: "Moody's, Money Market Funds (January 2019)",
  subjectKind: 'fund',
  scale: SCALE,
  reportEveryMonths: 1,
  parameters: PARAMETERS,
  assess(facts, parameters) {
    const fund = fundOf(facts);
    const result = fund?.report.holdings.length ? score(fund, parameters) : withoutHoldings(fund);
    const warnings = [...result.warnings, ...(fund ? policyChange(facts, fund) : [])];
    return withRestrictions({ ...result, warnings }, facts, parameters);
  },
};

function whatIsMissing(fund: Fund, portfolio: Portfolio, parameters: Parameters): string | undefined {
  if (portfolio.value <= 0 || aumOf(fund) <= 0) return 'The holdings have no positive net value.';
  const undated = shareOfValue(
    portfolio.positions.filter((position) => position.undated),
    portfolio,
  );
  const tooMany = undated > 0 && undated > parameters.maxUndatedShare;
  return tooMany ? `Maturity dates are missing for ${percent(undated)} of the portfolio.` : undefined;
}

function score(fund: Fund, parameters: Parameters): MethodologyResult {
  // Appendix C: reference points
  const portfolio = portfolioOf(fund, parameters);
  const missing = whatIsMissing(fund, portfolio, parameters);
  if (missing) return unscored('insufficient-data', fund.asOf, [missing]);
  const { positions, counterparties, leftOut } = portfolio;
  const unrated = missingRatings(fund, positions);
  // Its names stay on the lists of obligors, where someone can match or rate them.
  if (unrated)
    return {
      ...unscored('insufficient-data', fund.asOf, unrated),
      exposures: exposuresOf([...positions, ...counterparties], aumOf(fund), moodysSymbol, fund.asOf),
    };

  // Factors 1 and 2, Appendices A and B
  const weekly = weeklyLiquidity(fund, parameters);
  const measures = measure(fund, positions, weekly, parameters);
  const { aum, wamDays, walDays, families, scorecard } = measures;
  const { outcome, values, stability } = scorecard;
  const creditProfile = moodysSymbol(scorecard.profile);
  const unratedShare = shareOfValue(positions.filter(isUnrated), portfolio);

  // Other MMF rating considerations
  const { sponsor, ...others } = otherConsiderations(fund, measures, parameters);
  const best = bestCase(fund, measures, parameters);

  const sponsorship = sponsor ? [{ role: 'sponsor', amount: 0, grading: sponsor }] : [];
  return {
    status: 'scored',
    asOf: fund.asOf,
    outcome,
    preliminary: fund.report.model,
    bestCaseOutcome: SCALE.indexOf(best.outcome) < SCALE.indexOf(outcome) ? best.outcome : undefined,
    metrics: {
      creditProfile,
      expectedLoss: measures.credit.loss,
      wamDays,
      walDays,
      top3ObligorShare: values.top3Obligors,
      liquidityToTop3Investors: values.liquidityToInvestors,
      overnightLiquidityShare: values.liquidityToAum,
      weeklyLiquidityShare: weekly.held,
      adjustedNav: values.adjustedNav,
      stabilityScore: stability,
      unratedShare,
      aum,
    },
    headroom: headroomOf(fund, measures, parameters),
    exposures: exposuresOf([...positions, ...counterparties, ...sponsorship], aum, moodysSymbol, fund.asOf),
    explanation: {
      summary:
        `A credit profile of ${creditProfile} and a stability score of ${stability.toFixed(2)} indicate ${outcome}.` +
        (leftOut < 0 ? ` Negative positions of ${formatCell(-leftOut, 'amount')} are left out.` : ''),
      sections: [...sectionsOf(fund, measures, parameters), ...others.sections],
    },
    warnings: [
      ...gateRisk(fund, weekly, parameters),
      ...policyWarnings(fund, positions, {
        whole: aum,
        unratedShare,
        wamDays,
        walDays,
        families: () => families,
      }),
      ...others.warnings,
      ...claimWarnings(positions, portfolio.value, parameters),
      ...dataWarnings(fund, measures, best, parameters),
      ...reportWarnings(fund, parameters),
    ],
    breakdown: () => breakdownOf(measures),
  };
}
