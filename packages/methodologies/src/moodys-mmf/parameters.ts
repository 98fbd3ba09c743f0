import { MOODYS_SYMBOLS } from '@notchwatch/ratings';
import { z } from 'zod';
import { assumed, published, type ParameterValues } from '../core/parameters.ts';
import { fraction, REPORT_CHECK_PARAMETERS } from '../funds/report-checks.ts';
import { IDEALIZED_DEFAULT_RATES, RATING_FACTORS } from './tables.ts';

const rating = z.enum(MOODYS_SYMBOLS).exclude(['D']);
const tabulated = rating.exclude(['Ca', 'C']);
const days = z.number().min(0).max(36_000);

const ordered = (values: readonly number[], sign: 1 | -1) =>
  values.every((value, at) => at === 0 || sign * (value - (values[at - 1] ?? 0)) > 0);
const edges = (sign: 1 | -1) =>
  z
    .array(z.number().positive())
    .length(3)
    .refine((values) => ordered(values, sign), sign > 0 ? 'must rise' : 'must fall');

export const SUB_FACTORS = [
  'wam',
  'top3Obligors',
  'liquidityToInvestors',
  'liquidityToAum',
  'adjustedNav',
] as const;
export type SubFactor = (typeof SUB_FACTORS)[number];

export const PARAMETERS = {
  defaultRates: assumed(
    z.record(tabulated, z.array(z.number().positive().max(100)).min(1).max(30)).refine(
      (table) =>
        ordered(
          tabulated.options.map((symbol) => table[symbol][0] ?? 0),
          1,
        ),
      'must rise from Aaa to Caa3 in the first year',
    ),
    IDEALIZED_DEFAULT_RATES,
    "Idealized cumulative default rates in percent, by year. From a secondary source: load Moody's own if you have them.",
  ),
  ratingFactors: published(
    z.record(rating, z.number().positive()),
    RATING_FACTORS,
    "Moody's rating factors (footnote 19).",
  ),
  unratedAs: published(rating, 'Baa3', 'Appendix C: the input for an unrated investment with no estimate.'),
  shortTermRatings: published(
    z.strictObject({ 'P-1': rating, 'P-2': rating, 'P-3': rating, NP: rating }),
    { 'P-1': 'A2', 'P-2': 'Baa2', 'P-3': 'Baa3', NP: 'Caa1' },
    'Exhibit 6: the input where there is only a short-term rating.',
  ),
  partiallySupportedAbcp: published(rating, 'Aa3', 'Exhibit 6: the input for partially supported ABCP.'),
  undisclosedSupportAbcp: published(
    rating,
    'A2',
    'Exhibit 6: the input for ABCP whose P-1 supporters are not named.',
  ),
  notchUpOnReview: published(
    z.boolean(),
    false,
    'Appendix C: whether a review for upgrade counts as one notch up.',
  ),
  otherAgencies: assumed(
    z.enum(['ignore', 'lowest']),
    'ignore',
    "Whether the lowest of other agencies' ratings stands in where Moody's has none.",
  ),
  undatedDays: assumed(
    days,
    397,
    'The life of a holding that has no maturity date, or of a fund share with no look-through.',
  ),
  maxUndatedShare: assumed(
    fraction,
    0.5,
    'With more than this share of the portfolio undated, the fund is not scored.',
  ),
  overnightDeposits: assumed(
    z.boolean(),
    false,
    'Whether a deposit that ends on the next business day counts as a call account in overnight liquidity.',
  ),

  weights: published(
    z
      .record(z.enum(SUB_FACTORS), fraction)
      .refine(
        (weights) => Math.abs(Object.values(weights).reduce((a, b) => a + b) - 1) < 1e-9,
        'must total 1',
      ),
    { wam: 0.1, top3Obligors: 0.1, liquidityToInvestors: 0.2, liquidityToAum: 0.2, adjustedNav: 0.4 },
    'Exhibit 4: the weight of each sub-factor.',
  ),
  edges: published(
    z.strictObject({
      wam: edges(1),
      top3Obligors: edges(1),
      liquidityToInvestors: edges(-1),
      liquidityToAum: edges(-1),
      adjustedNav: edges(-1).refine(([first = 0]) => first < 1, 'must be below 1'),
    }),
    {
      wam: [60, 90, 120],
      top3Obligors: [0.15, 0.3, 0.5],
      liquidityToInvestors: [0.9, 0.75, 0.25],
      liquidityToAum: [0.2, 0.1, 0.05],
      adjustedNav: [0.995, 0.99, 0.985],
    },
    'Exhibit 4: where scores 2, 3 and 4 begin.',
  ),

  curveShift: published(fraction, 0.01, 'Appendix B: the parallel shift of the yield curve.'),
  spreadShift: published(fraction, 0.01, 'Appendix B: the shift in the spread of an Aa2 security.'),
  outflow: published(z.number().min(0).max(0.99), 0.5, 'Appendix B: the share of the fund that is redeemed.'),
  weeklyLiquidityMinimums: assumed(
    z.record(
      z.enum(['us', 'eu-cnav', 'eu-lvnav', 'eu-vnav']),
      z.array(z.strictObject({ from: z.iso.date(), share: fraction })),
    ),
    {
      us: [
        { from: '1900-01-01', share: 0.3 },
        { from: '2024-04-02', share: 0.5 },
      ],
      'eu-cnav': [{ from: '1900-01-01', share: 0.3 }],
      'eu-lvnav': [{ from: '1900-01-01', share: 0.3 }],
      'eu-vnav': [{ from: '1900-01-01', share: 0.15 }],
    },
    'The weekly liquidity that each regime requires, by the date from which it applies.',
  ),

  recoveryForB: published(
    fraction,
    0.95,
    'The expected recovery from which a restriction indicates B-mf, and not C-mf.',
  ),
  gateRiskBuffer: assumed(
    fraction,
    0.05,
    'Weekly liquidity that falls out of its usual range this close to the minimum is a gate risk, however slowly it falls.',
  ),
  gateRiskMovement: assumed(
    fraction,
    0.015,
    'The ordinary movement of weekly liquidity between readings, where the series is too short to show its own.',
  ),
  gateRiskStep: assumed(
    fraction,
    0.09,
    'The most that is expected to recur of one drop in weekly liquidity, or of a fall that took over a week.',
  ),
  mandatoryFeeDays: assumed(
    days,
    31,
    'A mandatory fee stays flagged until a report is dated this long after it.',
  ),
  statedDaysTolerance: assumed(
    days,
    5,
    "A WAM or WAL this far from the report's own puts the dates in doubt.",
  ),
  marketNavTolerance: assumed(fraction, 0.0025, 'A reported market NAV this far below 1 is flagged.'),
  ...REPORT_CHECK_PARAMETERS,
};
export type Parameters = ParameterValues<typeof PARAMETERS>;
