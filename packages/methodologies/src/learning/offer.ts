import type { Assessment } from '../core/assessment.ts';

/** Whether a fund has no outcome, or a lower one than it might have, while some of its holdings have no rating. */
export function isHeldDownByRatings({
  status,
  bestCaseOutcome,
  metrics,
  missing = [],
}: Pick<Assessment, 'status' | 'bestCaseOutcome' | 'metrics' | 'missing'>): boolean {
  if (status !== 'scored') return missing.some((cause) => cause.startsWith(RATINGS_MISSING));
  return bestCaseOutcome !== undefined && Number(metrics.unratedShare) > 0;
}

export const RATINGS_MISSING = 'Ratings are missing';
