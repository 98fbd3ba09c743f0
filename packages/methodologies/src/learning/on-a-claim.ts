import { addMonths } from '@notchwatch/events';
import { LOWEST_INVESTMENT_GRADE } from '@notchwatch/ratings';
import type { Opinion } from '../credit/opinion.ts';
import type { Ratings } from '../credit/rating-history.ts';
import { isRated, isWithdrawal, reaches, type Statement } from '../credit/statements.ts';
import type { LearnedFall, LearnedPrints } from './learned-ratings.ts';

/** The falls in other funds' prints that go below what the claim has from the same agency. */
export function fallsBelow(
  own: readonly Opinion[],
  prints: LearnedPrints,
  announcements: readonly Statement[],
): LearnedFall[] {
  return prints.falls.filter(({ said }) => {
    const held = own.filter(({ source }) => reaches(said, source));
    // A print that falls to a rating announced in the year before is only catching up.
    const isOld = announcements
      .filter(isRated)
      .some(
        ({ source, rating, date }) =>
          reaches(said, source) &&
          rating.notch === said.rating.notch &&
          date <= said.date &&
          date > addMonths(said.date, -12),
      );
    return !isOld && held.length > 0 && held.every(({ notch }) => said.rating.bestNotch > notch);
  });
}

/** A fall counts as a rating change on the date of the report that showed it. */
export const asAnnouncement = ({ said }: LearnedFall): Statement => ({ ...said, origin: 'change' });

/** The opinion with the report behind it, if it is one of these falls. */
export function cited(opinion: Opinion, falls: readonly LearnedFall[]): Opinion {
  const fall = falls.find(
    ({ said }) =>
      opinion.origin === 'change' &&
      said.source === opinion.source &&
      said.date === opinion.announcedOn &&
      said.rating.notch === opinion.notch,
  );
  return fall ? { ...opinion, learned: fall.learned } : opinion;
}

const isWeak = ({ bestNotch }: Opinion): boolean => bestNotch > LOWEST_INVESTMENT_GRADE;

interface Claim {
  /** With its falls counted already. */
  readonly ratings: Ratings;
  readonly falls: readonly LearnedFall[];
  readonly announcements: readonly Statement[];
  readonly shortTerm: boolean;
}

/** A claim's own opinions, and those that a methodology may use if it can use none of its own. */
export function withLearned(
  { ratings, falls, announcements, shortTerm }: Claim,
  prints: LearnedPrints,
): { opinions: Opinion[]; learned: Opinion[] } {
  const own = ratings.opinions.map((opinion) => cited(opinion, falls));
  const worst = Math.max(0, ...own.map(({ notch }) => notch));
  const printed = prints.opinions(shortTerm);
  const isInDoubt = prints.isWeak || [...own, ...printed].some(isWeak);
  const unheard = printed
    .filter(({ source }) => !own.some((opinion) => opinion.source === source))
    .map((opinion) => {
      const withdrawal = announcements.find((said) => isWithdrawal(said) && reaches(said, opinion.source));
      return withdrawal ? { ...opinion, withdrawnOn: withdrawal.date, expired: undefined } : opinion;
    });
  // Another agency's fall reaches a rated claim too, once it is below all that the claim has.
  const fallen = unheard.filter(
    ({ source, notch, bestNotch }) =>
      own.length > 0 &&
      bestNotch > worst &&
      !own.some((opinion) => reaches({ source, origin: 'change' }, opinion.source)) &&
      prints.falls.some(({ said }) => said.source === source && said.rating.notch === notch),
  );
  // Where any rating is below investment grade, one above it is more likely old than right.
  const learned = isInDoubt ? unheard.filter(isWeak) : unheard;
  return { opinions: [...own, ...fallen], learned };
}
