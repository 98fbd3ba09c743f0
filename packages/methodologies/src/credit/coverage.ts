import { compareText, type Key } from '@notchwatch/events';
import { groupBy, settle, sumOf } from '../core/arithmetic.ts';
import type { Exposure } from '../core/assessment.ts';
import type { CreditBook } from './credit-book.ts';
import type { Coverage } from './identity-schemas.ts';
import type { Named } from './named-now.ts';

const GAPS_LISTED = 5;

type Basis = Exclude<keyof Coverage, 'largestGaps'>;

/** How the ratings of a subject's exposures were found. Undefined where none of them has a size. */
export function coverageOf(
  exposures: readonly Exposure[],
  named: readonly Named[],
  credit: CreditBook,
): Coverage | undefined {
  // The state behind agency paper repeats that paper's share.
  const sized = exposures.filter(({ share, role }) => share > 0 && role !== 'sovereign behind agencies');
  if (sized.length === 0) return undefined;
  const [printed, ratedBySecurity] = [new Set<Key>(), new Set<Key>()];
  for (const { mention } of named) {
    if (mention.ratings?.length || mention.defaulted) printed.add(credit.obligor(mention).key);
    if (credit.hasSecurityRating(mention)) ratedBySecurity.add(credit.obligor(mention).key);
  }

  function basisOf(exposure: Exposure): Basis {
    if (exposure.rating === null) return 'unrated';
    if (exposure.learned) return 'byLearning';
    if (ratedBySecurity.has(exposure.key)) return 'byIdentifier';
    if (credit.announcements(exposure).length === 0)
      return printed.has(exposure.key) ? 'byReport' : 'byDefault';
    const { entries } = credit.register.groupOf(exposure);
    const known = new Set(entries.flatMap(({ isShared, keys }) => (isShared ? keys.slice(1) : [])));
    const isIdentified = entries.some(({ isHeld, keys }) => isHeld && keys.some((key) => known.has(key)));
    return isIdentified ? 'byIdentifier' : 'byName';
  }

  const byBasis = groupBy(sized, basisOf);
  const total = (some: readonly Exposure[] = []) => settle(sumOf(some, ({ share }) => share));
  function gaps(basis: Basis, most: number): Coverage['largestGaps'] {
    const byKey = [...groupBy(byBasis.get(basis) ?? [], ({ key }) => key).values()];
    const sums = byKey.map((roles) => sumOf(roles, ({ share }) => share));
    // Settling is slow, and cannot lift a share that is well short of the largest few.
    const least = (Float64Array.from(sums).sort().at(-most) ?? 0) * (1 - 1e-9);
    return byKey
      .filter((_, at) => (sums[at] ?? 0) >= least)
      .map((roles) => {
        const { key, name } = roles[0] as Exposure;
        return { key, name, share: total(roles), rated: basis !== 'unrated' };
      })
      .sort((a, b) => b.share - a.share || compareText(a.key, b.key))
      .slice(0, most);
  }
  const unrated = gaps('unrated', GAPS_LISTED);
  return {
    byIdentifier: total(byBasis.get('byIdentifier')),
    byName: total(byBasis.get('byName')),
    byReport: total(byBasis.get('byReport')),
    byLearning: byBasis.has('byLearning') ? total(byBasis.get('byLearning')) : undefined,
    byDefault: total(byBasis.get('byDefault')),
    unrated: total(byBasis.get('unrated')),
    largestGaps:
      unrated.length < GAPS_LISTED
        ? [...unrated, ...gaps('byReport', GAPS_LISTED - unrated.length)]
        : unrated,
  };
}
