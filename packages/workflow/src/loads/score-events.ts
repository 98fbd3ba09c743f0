import type { DomainEvent, IsoDate } from '@notchwatch/events';
import { assessEvents, listOf, METHODOLOGIES, type Assessment } from '@notchwatch/methodologies';
import { CodedError } from '@notchwatch/runtime/errors';

/** Scores events with no database. With no date given, all of them count, however they are dated. */
export function scoreEvents(
  events: readonly DomainEvent[],
  today: IsoDate,
  { asOf, methodology }: { asOf?: IsoDate; methodology?: string },
): Assessment[] {
  const date =
    asOf ??
    events.reduce((latest, { effectiveDate }) => (effectiveDate > latest ? effectiveDate : latest), today);
  const { assessments, withoutMethodology } = assessEvents(events, date, methodology);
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
