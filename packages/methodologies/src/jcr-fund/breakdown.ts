import { letterSymbol } from '@notchwatch/ratings';
import type { Breakdown } from '../core/breakdown.ts';
import { ratedPart } from '../funds/rated-part.ts';
import { scoreOf, type Portfolio } from './evaluation.ts';
import type { Parameters } from './parameters.ts';

/** Each claim's weight times its score in Table 1. */
export const breakdownOf = ({ claims, whole, score }: Portfolio, parameters: Parameters): Breakdown => ({
  figures: [{ key: 'score', label: 'Score', unit: 'number', total: score }],
  parts: claims.map((claim) =>
    ratedPart(claim, letterSymbol, { score: (claim.amount * scoreOf(claim, parameters)) / whole }),
  ),
});
