import { LETTER_SYMBOLS } from '@notchwatch/ratings';
import { z } from 'zod';
import { assumed, published, type ParameterValues } from '../core/parameters.ts';
import { dealParameters, multiple, share } from '../deals/parameters.ts';

const addOn = z.number().min(0).max(10);
const concentration = z.strictObject({ above: share.lt(1), addOn });

export const PARAMETERS = {
  largePool: published(
    z.strictObject({ obligors: z.int().min(1), largestShare: share }),
    { obligors: 300, largestShare: 0.01 },
    'A large pool has at least this many obligors, and none above this share (sections 1.1 and 3).',
  ),
  smallPoolObligors: published(
    z.int().min(1),
    100,
    'A small pool has fewer obligors than this (section 1.2).',
  ),
  stressMultiples: published(
    z.strictObject({ AAA: multiple, AA: multiple, A: multiple, BBB: multiple }),
    { AAA: 5, AA: 4, A: 3, BBB: 2.5 },
    'The base stress multiple for each target rating (Figure 1).',
  ),
  lowerStressMultiples: assumed(
    z.strictObject({ BB: multiple, B: multiple, CCC: multiple }),
    { BB: 1.75, B: 1.25, CCC: 1 },
    'The multiples below BBB. Notches between any two categories are interpolated.',
  ),
  regionAddOn: assumed(
    concentration,
    { above: 0.5, addOn: 1 },
    'Starts when the largest region passes this share, and is full when the pool is all in it.',
  ),
  industryAddOn: assumed(
    concentration,
    { above: 0.3, addOn: 1.5 },
    'Starts when the largest industry passes this share, and is full when the pool is all in it.',
  ),
  mainBankAddOn: assumed(
    z.strictObject({ below: z.enum(LETTER_SYMBOLS), addOn }),
    { below: 'BBB-', addOn: 1 },
    'Times the share of the pool whose main bank is rated below this.',
  ),
  refinanceAddOn: assumed(addOn, 1, 'Times the share of the pool that must refinance to repay.'),
  excessSpreadCredit: assumed(share, 0.5, 'The part of trapped excess spread that counts as enhancement.'),
  jointSupportCorrelation: assumed(
    share.max(0.95),
    0.5,
    'The asset correlation of the pool and its guarantor.',
  ),
  refusalRate: assumed(share, 0, 'The share of claims that a guarantor refuses, if the terms do not say.'),
  liquidityMonths: assumed(
    z.number().min(0).max(24),
    3,
    'The months of fees and interest that the reserve must cover for an insured bank to need no trigger.',
  ),
  insuredHoldingDays: assumed(
    z.number().min(0).max(366),
    31,
    'The longest that an insured bank may hold collections and need no trigger.',
  ),
  ...dealParameters(assumed),
};

export type Parameters = ParameterValues<typeof PARAMETERS>;
