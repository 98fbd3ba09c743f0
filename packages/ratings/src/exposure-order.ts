import { notchOf } from './parse-rating.ts';

interface Exposure {
  readonly share: number;
  readonly amount: number;
  readonly rating: string | null;
  readonly watch?: string;
}

/** No rating ranks between investment grade and what is known to be below it. */
const weaknessOf = ({ rating, watch }: Exposure): number =>
  (notchOf(rating) ?? (notchOf('BBB-') ?? 0) + 0.5) + (watch === 'negative' ? 0.25 : 0);

/** Among equals the weakest comes first, so that a list which is cut short keeps it. */
export const largestFirst = <One extends Exposure>(exposures: readonly One[]): One[] =>
  exposures.toSorted((a, b) => b.share - a.share || b.amount - a.amount || weaknessOf(b) - weaknessOf(a));
