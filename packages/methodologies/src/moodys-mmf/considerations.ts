import { LOWEST_INVESTMENT_GRADE, moodysSymbol } from '@notchwatch/ratings';
import { columns, type Section, type Warning } from '../core/assessment.ts';
import { SENIOR_CLASSES } from '../credit/rating-classes.ts';
import { partyBacking } from '../funds/backing.ts';
import type { Grading } from '../funds/claims.ts';
import type { Fund } from '../funds/fund.ts';
import { aumOf, marketNavOf, measure, type Measures } from './measures.ts';
import type { Parameters } from './parameters.ts';
import { portfolioOf } from './positions.ts';
import { referencePoint } from './reference-points.ts';
import { weeklyLiquidity } from './weekly-liquidity.ts';

const JUDGEMENTS = [
  ['operatingEnvironment', 'Operating environment'],
  ['manager', 'Manager attributes'],
  ['operatingHistory', 'Operating history'],
  ['reporting', 'Frequency and quality of reporting'],
] as const;

const TOP_RATING = 'Aaa-mf';

/** The test is of a fund that is rated Aaa-mf, or would be on its scorecard. */
function sponsorWarnings(sponsor: Grading | undefined, outcome: string): Warning[] {
  if (!sponsor) return [];
  const { opinion, backing } = sponsor;
  const name = backing.obligor?.name;
  if (opinion && opinion.notch > LOWEST_INVESTMENT_GRADE) {
    const message = `The sponsor, ${name}, is rated ${opinion.symbol}. The sponsor of an Aaa-mf fund is typically investment grade.`;
    const ifRated = outcome === TOP_RATING ? undefined : TOP_RATING;
    return [
      { code: 'sponsor-quality', message, concern: 'significant-change', monitor: 'negative', ifRated },
    ];
  }
  const message = `The sponsor, ${name}, is unrated. Give a credit estimate for it.`;
  return sponsor.unrated && outcome === TOP_RATING ? [{ code: 'sponsor-unrated', message }] : [];
}

/** "Limited or No Operating History": the first actual portfolio is held against the pro forma one. */
function launchWarnings({ report, previous }: Fund, now: Measures, parameters: Parameters): Warning[] {
  if (report.model || !previous?.report.model) return [];
  const { positions, value } = portfolioOf(previous, parameters);
  if (value <= 0 || aumOf(previous) <= 0) return [];
  const model = measure(previous, positions, weeklyLiquidity(previous, parameters), parameters).scorecard;
  const describe = ({ outcome, profile, stability }: typeof model) =>
    `${outcome} (credit profile ${moodysSymbol(profile)}, stability ${stability.toFixed(2)})`;
  // Announced ratings are among the facts only for the obligors that are still held.
  const held = new Set(now.positions.map(({ grading }) => grading.backing.obligor));
  if (positions.some(({ grading }) => grading.unrated && !held.has(grading.backing.obligor))) {
    const message = `The fund has launched, and indicates ${describe(now.scorecard)}. Its model portfolio printed no rating for some obligors that it does not hold, so compare this with the assessment of ${previous.asOf}.`;
    return [{ code: 'launched', message, concern: 'significant-change' }];
  }
  return [
    {
      code: 'launched',
      message: `The fund has launched. Its model portfolio indicated ${describe(model)}; the actual one indicates ${describe(now.scorecard)}.`,
      concern: model.outcome === now.scorecard.outcome ? undefined : 'significant-change',
    },
  ];
}

/** Footnote 14. */
function marketNavWarnings(fund: Fund, parameters: Parameters): Warning[] {
  const [marketNav, { profile, report }] = [marketNavOf(fund), fund];
  if (marketNav !== report.marketNav) {
    const message = `The market NAV of ${report.marketNav} is not used. Give it as a fraction of the stable price, such as 0.9985.`;
    return [{ code: 'market-nav-unit', message, concern: 'data-quality' }];
  }
  if (marketNav === undefined) {
    const message =
      'The stress is to start from the market NAV, but the report gives none. It starts from 1.';
    return profile.markToMarketReason
      ? [{ code: 'market-nav-missing', message, concern: 'data-quality' }]
      : [];
  }
  if (profile.markToMarketReason || marketNav >= 1 - parameters.marketNavTolerance) return [];
  const message = `The reported market NAV is ${marketNav.toFixed(4)}. The stress starts from 1 unless a reason to mark to market is recorded.`;
  return [{ code: 'market-nav', message, concern: 'significant-change' }];
}

/** "Other MMF Rating Considerations". They never move the scorecard's outcome. */
export function otherConsiderations(
  fund: Fund,
  measures: Measures,
  parameters: Parameters,
): { sponsor: Grading | undefined; sections: Section[]; warnings: Warning[] } {
  const { sponsor: party, considerations = {} } = fund.profile;
  const sponsor =
    party &&
    referencePoint(
      fund,
      partyBacking(fund, party, SENIOR_CLASSES, { printedOn: fund.sponsorNamedOn }),
      parameters,
    );
  const judgements = JUDGEMENTS.flatMap(([key, consideration]) => {
    const judgement = considerations[key];
    return judgement ? [{ key, consideration, ...judgement }] : [];
  });
  const rows = [
    ...(sponsor ? [{ consideration: 'Sponsor quality', finding: sponsor.source, reason: party.name }] : []),
    ...judgements.map(({ consideration, grade, reason }) => ({ consideration, finding: grade, reason })),
  ];
  const section = {
    id: 'considerations',
    title: 'Outside the scorecard',
    reference: 'Other MMF Rating Considerations',
    columns: columns(['consideration', 'Consideration'], ['finding', 'Finding'], ['reason', 'Detail']),
    rows,
  };
  return {
    sponsor,
    sections: rows.length > 0 ? [section] : [],
    warnings: [
      ...sponsorWarnings(sponsor, measures.scorecard.outcome),
      ...judgements
        .filter(({ grade }) => grade === 'weak')
        .map(({ key, consideration, reason }): Warning => ({
          code: `weak-${key}`,
          concern: 'significant-change',
          message: `${consideration}: judged weak, which may put the rating below the scorecard. ${reason}`,
        })),
      ...launchWarnings(fund, measures, parameters),
      ...marketNavWarnings(fund, parameters),
    ],
  };
}
