import { settle, sumOf } from '../core/arithmetic.ts';
import { shareOf } from '../funds/claims.ts';
import { familiesOf, type Family } from '../funds/families.ts';
import type { Fund } from '../funds/fund.ts';
import { totalValue } from '../funds/report-checks.ts';
import { navStress, type NavStress } from './adjusted-nav.ts';
import { creditProfile, defaultCurves, type CreditProfile, type DefaultCurves } from './credit-matrix.ts';
import { largestInvestors, listedInvestors, type Investor } from './investors.ts';
import { overnightLiquidity, type OvernightLiquidity } from './liquidity.ts';
import type { Parameters } from './parameters.ts';
import type { Position } from './positions.ts';
import { AA2, bestNotchOf } from './reference-points.ts';
import { scorecardOf, type Outcome, type Scorecard } from './scorecard.ts';
import type { WeeklyLiquidity } from './weekly-liquidity.ts';

/** Everything that the scorecard measures, with the workings that explain it. */
export interface Measures {
  readonly positions: readonly Position[];
  readonly value: number;
  readonly aum: number;
  readonly curves: DefaultCurves;
  readonly credit: CreditProfile;
  readonly wamDays: number;
  readonly walDays: number;
  readonly families: readonly Family[];
  readonly overnight: OvernightLiquidity;
  readonly investors: readonly Investor[] | undefined;
  readonly weekly: WeeklyLiquidity;
  readonly stress: NavStress;
  readonly scorecard: Scorecard;
}

/** Net assets where the report gives them, or else the net value of its holdings. */
export function aumOf(fund: Fund): number {
  const { netAssets = 0 } = fund.report;
  return netAssets > 0 ? netAssets : settle(totalValue(fund));
}

/** A fraction of the stable price. One far above it is a price or a percentage, and is not believed. */
export const marketNavOf = ({ report: { marketNav } }: Fund): number | undefined =>
  marketNav !== undefined && marketNav < 1.1 ? marketNav : undefined;

/** The scorecard, in the publication's order. */
export function measure(
  fund: Fund,
  positions: readonly Position[],
  weekly: WeeklyLiquidity,
  parameters: Parameters,
): Measures {
  const aum = aumOf(fund);
  const value = sumOf(positions, (position) => position.value);

  // Factor 1: portfolio credit profile
  const curves = defaultCurves(parameters);
  const credit = creditProfile(positions, curves);

  // Factor 2: asset profile
  const wamDays = shareOf(
    sumOf(positions, (position) => position.value * position.resetDays),
    value,
  );
  const walDays = shareOf(
    sumOf(positions, (position) => position.value * position.lifeDays),
    value,
  );
  const families = familiesOf(positions, ({ concentration }) => concentration, aum);

  // Factor 2: fund liquidity
  const overnight = overnightLiquidity(fund, positions, parameters);
  const investors = largestInvestors(fund.report, aum);

  // Factor 2: exposure to market risk
  const startingNav = (fund.profile.markToMarketReason ? marketNavOf(fund) : undefined) ?? 1;
  const stress = navStress(
    positions,
    weekly.held >= weekly.required ? weekly.required : 0,
    startingNav,
    parameters,
  );

  const values = {
    wam: wamDays,
    top3Obligors: shareOf(
      sumOf(families.slice(0, 3), ({ amount }) => amount),
      aum,
    ),
    liquidityToInvestors: investors
      ? shareOf(
          overnight.amount,
          sumOf(investors, ({ amount }) => amount),
        )
      : null,
    liquidityToAum: shareOf(overnight.amount, aum),
    adjustedNav: stress.adjustedNav,
  };
  const scorecard = scorecardOf(credit.notch, values, fund.profile.scoreAdjustments, parameters);
  return {
    positions,
    value,
    aum,
    curves,
    credit,
    wamDays,
    walDays,
    families,
    overnight,
    investors,
    weekly,
    stress,
    scorecard,
  };
}

function atBest(fund: Fund, position: Position, parameters: Parameters): Position {
  let best = position;
  if (position.undated)
    best = { ...best, lifeDays: 1, resetDays: Math.min(best.resetDays, 1), undated: false };
  if (position.grading.unrated) {
    const notch = bestNotchOf(fund, position.grading, parameters);
    const lowRisk =
      notch <= AA2 && ['government', 'agency', 'supranational'].includes(position.holding.instrumentType);
    best = {
      ...best,
      grading: { ...best.grading, notch },
      concentration: lowRisk ? undefined : best.concentration,
    };
  }
  return best;
}

export interface BestCase {
  /** With every gap filled at its best. */
  readonly outcome: Outcome;
  /** Whether the lack of ratings and dates, or of investors, is among what holds the outcome down. */
  readonly holdingsMatter: boolean;
  readonly investorsMatter: boolean;
}

/** Unrated paper as good as it can be, undated paper overnight, and unknown investors small. */
export function bestCase(fund: Fund, now: Measures, parameters: Parameters): BestCase {
  const { outcome } = now.scorecard;
  if (outcome === 'Aaa-mf') return { outcome, holdingsMatter: false, investorsMatter: false };
  const hasGaps = now.positions.some(({ undated, grading }) => undated || grading.unrated);
  const filled = hasGaps
    ? measure(
        fund,
        now.positions.map((position) => atBest(fund, position, parameters)),
        now.weekly,
        parameters,
      )
    : now;
  const withInvestors = ({ scorecard: { profile, values }, overnight }: Measures) => {
    const listed = sumOf(listedInvestors(fund.report).slice(0, 3), ({ amount }) => amount);
    const liquidityToInvestors =
      values.liquidityToInvestors ?? (overnight.amount && overnight.amount / listed);
    return scorecardOf(
      profile,
      { ...values, liquidityToInvestors },
      fund.profile.scoreAdjustments,
      parameters,
    ).outcome;
  };
  const best = withInvestors(filled);
  return {
    outcome: best,
    holdingsMatter: filled.scorecard.outcome !== outcome || best !== withInvestors(now),
    investorsMatter: withInvestors(now) !== outcome || best !== filled.scorecard.outcome,
  };
}
