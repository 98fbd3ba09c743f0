import type { DomainEvent, IsoDate } from '@notchwatch/events';
import { assessEvents, learnedFrom, listOf, METHODOLOGIES, type Assessment } from '@notchwatch/methodologies';
import { CodedError } from '@notchwatch/runtime/errors';

/** Scores events with no database. With no date given, all of them count, however they are dated. */
export function scoreEvents(
  events: readonly DomainEvent[],
  today: IsoDate,
  { asOf, methodology, learnRatings }: { asOf?: IsoDate; methodology?: string; learnRatings?: boolean },
): Assessment[] {
  const latest = events.reduce(
    (last, { effectiveDate }) => (effectiveDate > last ? effectiveDate : last),
    '',
  );
  // Prints age only up to the latest fact, so that the same files give the same result on any day.
  const date = asOf ?? (learnRatings || latest > today ? latest : today);
  const learned = learnRatings ? learnedFrom(events) : [];
  const { assessments, withoutMethodology } = assessEvents(
    [...events, ...learned],
    date,
    methodology,
    asOf ?? today,
  );
  if (withoutMethodology.length > 0) {
    const ids = METHODOLOGIES.map(({ id }) => id).join(', ');
    throw new CodedError(
      'input-refused',
      `Nothing says which methodology applies to ${listOf(withoutMethodology)}. Give --methodology, one of ${ids}.`,
    );
  }
  if (assessments.length === 0)
    throw new CodedError(
      'input-refused',
      'These files describe no fund, deal or REIT. Add its holdings, loan tape or properties.',
    );

  return assessments;
}
