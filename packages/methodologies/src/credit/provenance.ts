import type { RatedPart } from '../core/breakdown.ts';
import { describeOpinion, type Opinion } from './opinion.ts';

const ORIGINS = { printed: 'printed in a report', change: 'announced', reference: 'shipped with notchwatch' };

/** Adds how and when a rating became known to the words for its source, unless those rest on something else. */
export function provenanceOf(
  source: string,
  opinion: Opinion | undefined,
): Pick<RatedPart, 'source' | 'ratedOn'> {
  if (!opinion || !source.includes(describeOpinion(opinion))) return { source };
  const { learned, origin, date, withdrawnOn } = opinion;
  if (learned) return { source: `${source}, printed by ${learned.fund}`, ratedOn: learned.date };
  return withdrawnOn
    ? { source, ratedOn: withdrawnOn }
    : { source: `${source}, ${ORIGINS[origin]}`, ratedOn: date };
}
