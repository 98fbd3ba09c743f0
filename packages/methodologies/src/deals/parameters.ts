import { LETTER_SYMBOLS, type Notch } from '@notchwatch/ratings';
import { z } from 'zod';
import { assumed, type derived, type ParameterValues } from '../core/parameters.ts';
import { byCategory, symbolOf } from './grades.ts';
import { REPORT_TOLERANCE } from './position.ts';

/** Table 1 of JCR's Fund Portfolio Rating, which is proportional to three-year default rates. */
// prettier-ignore
const SCORES = {
  AAA: 0.043, 'AA+': 0.143, AA: 0.328, 'AA-': 0.524, 'A+': 0.631, A: 1, 'A-': 1.379,
  'BBB+': 1.567, BBB: 2.153, 'BBB-': 5.328, 'BB+': 7.608, BB: 18.246, 'BB-': 29.462,
  'B+': 35.621, B: 57, 'B-': 73.539, CCC: 91.97, CC: 128.163, C: 170.659,
};

export const share = z.number().min(0).max(1);
export const multiple = z.number().min(1).max(100);
const correlation = z.number().min(0).max(0.95);
const symbol = z.enum(LETTER_SYMBOLS);

/** What both deal methodologies share. The default rates are JCR's own, and only borrowed for R&I. */
export const dealParameters = (ratesProvenance: typeof derived) => ({
  threeYearDefaultRates: ratesProvenance(
    z.record(z.enum(Object.keys(SCORES)), share.gt(0)),
    Object.fromEntries(Object.entries(SCORES).map(([rating, score]) => [rating, score / SCORES.C])),
    "Each rating's default rate over three years: JCR's fund score over 170.659. Other horizons use a constant hazard.",
  ),
  unratedBorrower: assumed(
    symbol,
    'B',
    'The rating of a borrower that has no PD, no rating and no base rate.',
  ),
  unratedParty: assumed(symbol, 'BB', 'The rating of a servicer, originator or counterparty that has none.'),
  unstatedServicing: assumed(
    z.enum(['unprotected', 'protected']),
    'unprotected',
    "How a pool's collections stand when its terms have no servicing.",
  ),
  smeCorrelationBetweenIndustries: assumed(
    share,
    0.5,
    "SMEs have Basel II's correlation within an industry, and this part of it between industries.",
  ),
  corporateCorrelation: assumed(
    z
      .strictObject({ within: correlation, between: correlation })
      .refine(({ within, between }) => between <= within, 'between must not be above within'),
    { within: 0.2, between: 0.08 },
    'Asset correlation of corporates within an industry, and between industries.',
  ),
  simulation: assumed(
    z.strictObject({ seed: z.int().min(0).max(2_147_483_647), paths: z.int().min(1000).max(1_000_000) }),
    { seed: 1, paths: 20_000 },
    'The seed and size of the simulation. One seed for every month keeps noise out of the changes.',
  ),
  rebasing: assumed(
    z.strictObject({ lifetimeShare: share, obligors: z.number().min(0.1), floor: share }),
    { lifetimeShare: 0.25, obligors: 10, floor: 0.75 },
    'The weight of the base case against actual defaults (the larger of a share of lifetime defaults and a number of average obligors), and the lowest factor.',
  ),
  performanceLimits: assumed(
    z.strictObject({ warning: multiple, monitor: multiple, delinquency: multiple }),
    { warning: 1.2, monitor: 1.5, delinquency: 1.5 },
    'The re-basing factors that raise a warning and recommend Monitor, and the multiple of base delinquency that warns.',
  ),
  leastDefaultRate: assumed(
    z.strictObject({ annual: share, ofCurve: share }),
    { annual: 0.001, ofCurve: 0.25 },
    "The lowest annual default rate taken from the terms or a history, and the lowest as a part of a static pool's mean rate.",
  ),
  delinquency: assumed(
    z.strictObject({
      usual: share,
      climb: multiple,
      leastClimb: share,
      monthsInBaseCase: z.int().min(0).max(24),
    }),
    { usual: 0.02, climb: 1.2, leastClimb: 0.001, monthsInBaseCase: 6 },
    "The least delinquency taken as usual where the terms give none; the multiple, and the points of the pool, by which it must rise to be climbing; and the months of base-case defaults that today's arrears are already counted in.",
  ),
  rollRates: assumed(
    z.strictObject({
      rates: z.tuple([share, share, share]),
      leastMonths: z.int().min(1).max(12),
      floor: share,
    }),
    { rates: [0.35, 0.6, 0.8], leastMonths: 3, floor: 0.5 },
    "The parts that roll from 30 days to 60, from 60 to 90 and from 90 to default; the months of buckets after which the deal's own are used; and the least that those may be, as a part of these.",
  ),
  removalLimit: assumed(
    share,
    0.01,
    'Past this share of the original pool, removed loans count with the defaults.',
  ),
  recoveryLimits: assumed(
    z.strictObject({ shortfall: share, lagMonths: z.int().min(0).max(120), obligors: z.number().min(0.1) }),
    { shortfall: 0.25, lagMonths: 3, obligors: 5 },
    'How far recoveries may fall short of the assumption; the wait for them if the terms give none; and the weight of the assumption, in average obligors.',
  ),
  earlySigns: assumed(
    z.strictObject({
      spreadFall: share,
      leastSpread: share,
      leastPrepayment: share,
      obligorGrowth: multiple,
      leastObligor: share,
      sectorGrowth: share,
    }),
    {
      spreadFall: 0.5,
      leastSpread: 0.005,
      leastPrepayment: 0.05,
      obligorGrowth: 1.5,
      leastObligor: 0.02,
      sectorGrowth: 0.1,
    },
    "What warns: the fall in excess spread, and its least yearly shortfall; the least change in the prepayment rate; the growth of the largest obligor, and its least share; and the rise in an industry's or region's share.",
  ),
  largestObligors: assumed(
    byCategory(z.int().min(0).max(100)),
    { AAA: 4, AA: 3, A: 2, BBB: 1, BB: 1, B: 0, CCC: 0 },
    'How many of the largest obligors each category must withstand the default of, whatever their PDs.',
  ),
  nearApproach: assumed(
    share,
    0.1,
    'A pool this close to a limit, as a part of it, is near a change of approach.',
  ),
  reportTolerance: assumed(
    share,
    REPORT_TOLERANCE,
    "How far a report's sums may be out, as a share of the opening pool.",
  ),
  tapeTolerance: assumed(share, 0.01, 'How far a tape may differ from the reported pool balance.'),
  holdingDays: assumed(
    z.number().min(0).max(366),
    30,
    'How long a servicer holds collections, if the terms do not say.',
  ),
  rateShock: assumed(share, 0.02, 'The yearly cost of an unhedged interest mismatch.'),
  rateStress: assumed(
    byCategory(share),
    { AAA: 0.03, AA: 0.025, A: 0.02, BBB: 0.015, BB: 0.01, B: 0.005, CCC: 0 },
    'How far the reference rate moves, at once and for good, for each rating: up, and down as far as zero.',
  ),
  cashFlowStress: assumed(
    z.strictObject({
      prepayment: multiple,
      delinquencyCap: multiple,
      delinquencyMonths: z.int().min(1).max(24),
    }),
    { prepayment: 2, delinquencyCap: 5, delinquencyMonths: 3 },
    'Prepayments are multiplied and divided by the first figure. Delinquency rises with defaults, up to the second, and is paid so many months late.',
  ),
});

export type DealParameters = ParameterValues<ReturnType<typeof dealParameters>>;

/** A rating's chance of default over some years, at a constant hazard. */
export function defaultProbability(parameters: DealParameters, notch: Notch, years: number): number {
  return 1 - (1 - (parameters.threeYearDefaultRates[symbolOf(notch)] ?? 1)) ** (years / 3);
}
