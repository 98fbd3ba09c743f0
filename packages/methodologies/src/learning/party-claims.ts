import type { CreditBook } from '../credit/credit-book.ts';
import type { Obligor } from '../credit/obligor-register.ts';
import type { Opinion } from '../credit/opinion.ts';
import { classesFor } from '../credit/rating-classes.ts';
import type { IsoDate, Mention } from '@notchwatch/events';
import { learnedClassFor } from './learned-ratings.ts';

/** A party's learned ratings over time, in each class. An agency is left out where the subject hears of it anyway. */
export function learnedClaims(
  obligor: Obligor,
  named: readonly { readonly mention: Mention; readonly printedOn: IsoDate }[],
  credit: CreditBook,
) {
  return [...(credit.learned(obligor) ?? [])].map(([ratingClass, prints]) => {
    const held = named.flatMap(({ mention, printedOn }) => {
      const classes = classesFor(mention.ratedAs);
      if (learnedClassFor(classes) !== ratingClass) return [];
      const { opinions } = credit.ratings(mention, { printedOn, classes });
      return [opinions.filter(({ learned, origin }) => !learned || origin === 'change')];
    });
    const announced = credit.announcements(obligor).filter((said) => said.ratingClass === ratingClass);
    const isUnheard = ({ source }: Opinion) =>
      (held.length > 0 ? held : [announced]).some((own) => own.every((said) => said.source !== source));
    return {
      isHeld: held.length > 0,
      counts: held.length > 0 || ratingClass !== 'subordinated',
      markedOn: undefined,
      timeline: prints.timeline().map((then) => ({ ...then, opinions: then.opinions.filter(isUnheard) })),
    };
  });
}
