import type { EventJson } from '@notchwatch/api';
import { standingTerms } from '@notchwatch/methodologies/standing-terms';
import { countedEvents } from '../api/queries.ts';

export const termsQuery = (subjectId: string) => ({ subjectId, type: 'deal.described', limit: 1000 });

/** The terms in force, with the risks that earlier terms stated and that still stand. */
export function termsInForce(events: readonly EventJson[], today: string) {
  const counted = countedEvents(events);
  const inEffect = counted.filter(({ effectiveDate }) => effectiveDate <= today);
  return {
    terms: standingTerms(inEffect as unknown as Parameters<typeof standingTerms>[0]).terms,
    latest: inEffect.at(-1),
    ahead: counted.find(({ effectiveDate }) => effectiveDate > today),
  };
}
