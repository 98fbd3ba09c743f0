import { LETTER_SYMBOLS } from '@notchwatch/ratings';
import { z } from 'zod';
import { CASH_FLOW_FALL } from '../core/cash-flow-fall.ts';
import { assumed, derived, published, type ParameterValues } from '../core/parameters.ts';
import { byCategory } from '../deals/grades.ts';
import { dealParameters, multiple, share } from '../deals/parameters.ts';

export const PARAMETERS = {
  largeNumbersObligors: published(
    z.int().min(1),
    300,
    'The large-numbers approach needs more obligors than this.',
  ),
  largeNumbersConcentration: assumed(
    share,
    0.01,
    'The large-numbers approach allows no obligor above this share.',
  ),
  stressMultiples: assumed(
    byCategory(multiple),
    { AAA: 5, AA: 4, A: 3, BBB: 2.5, BB: 1.75, B: 1.25, CCC: 1 },
    "Multiples of the base default rate; AAA to BBB are R&I's for SME pools. Notches between are interpolated.",
  ),
  handoverMonths: assumed(
    z.number().min(0).max(36),
    3,
    'The time to hand over to a backup servicer, if the terms do not say.',
  ),
  unstatedLegalTest: assumed(
    z.enum(['met', 'failed']),
    'met',
    'How a test of bankruptcy remoteness counts when the terms have never stated it.',
  ),
  avoidanceBelow: assumed(
    z.enum(LETTER_SYMBOLS),
    'B-',
    'A transfer by an originator rated below this at closing is open to avoidance, unless the terms say otherwise.',
  ),
  maximumLtv: assumed(
    byCategory(z.number().gt(0).max(2)),
    { AAA: 0.4, AA: 0.48, A: 0.56, BBB: 0.64, BB: 0.72, B: 0.82, CCC: 0.95 },
    'The highest LTV for each rating, counting the tranche and all that is senior to it.',
  ),
  minimumDscr: assumed(
    byCategory(z.number().min(0).max(20)),
    { AAA: 2.2, AA: 1.9, A: 1.6, BBB: 1.35, BB: 1.15, B: 1, CCC: 0.9 },
    'The lowest debt service cover for each rating.',
  ),
  refinancingRate: assumed(
    share.gt(0),
    0.03,
    'Debt service is at the coupon or at this rate, whichever is higher.',
  ),
  cashFlowShortfall: assumed(
    share,
    0.1,
    "How far real estate's reported cash flow may fall below the stabilised figure without a warning.",
  ),
  cashFlowFall: CASH_FLOW_FALL,
  tenantLimits: assumed(
    z.strictObject({ largest: share, expiring: share, months: z.int().min(1).max(60) }),
    { largest: 0.3, expiring: 0.2, months: 12 },
    "The share of cash flow from one tenant's family that is flagged, and the share under leases that end within so many months that raises an alert.",
  ),
  lostTenantCut: assumed(
    share,
    0.5,
    'The part of its rent that is lost to the valuation when a tenant fails or leaves.',
  ),
  sensitivityYears: published(
    z.number().min(0).max(50),
    1,
    'Products shorter than this get no sensitivity analysis.',
  ),
  ...dealParameters(derived),
};

export type Parameters = ParameterValues<typeof PARAMETERS>;
