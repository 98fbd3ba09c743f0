import type { Notch } from '@notchwatch/ratings';
import type { RatedPart } from '../core/breakdown.ts';
import { provenanceOf } from '../credit/provenance.ts';
import type { Claim } from './claims.ts';

export function ratedPart(
  { holding, role, grading: { backing, notch, opinion, unrated, source } }: Claim,
  symbolOf: (notch: Notch) => string,
  contributions: RatedPart['contributions'],
): RatedPart {
  return {
    item: holding,
    party: backing.obligor,
    role,
    rating: { symbol: symbolOf(notch), notch },
    unrated,
    ...provenanceOf(source, opinion),
    contributions,
  };
}
