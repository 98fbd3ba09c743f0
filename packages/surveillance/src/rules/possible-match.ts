import { nameKey, readName } from '@notchwatch/events';
import { describeMatch, percent } from '@notchwatch/methodologies';
import { AGENCY_NAMES, DEFAULT_NOTCH } from '@notchwatch/ratings';
import type { Condition } from '../condition.ts';
import type { SubjectView } from '../subject-view.ts';

/** A downgrade, watch or default reached nobody that the subject holds, and may be about one of them. */
export function possibleMatch({ assessment, policy }: SubjectView): Condition[] {
  return (assessment?.possibleMatches ?? []).map((match): Condition => {
    const { key, held, rated, kind, evidence, share, source, rating, notch = 0, watch, date } = match;
    const identity = [readName(rated.name).spelling, rated.lei ?? rated.obligorId ?? rated.cik]
      .join(' ')
      .trim();
    const stake = share ? ` It is ${percent(share)} of the assets.` : '';
    // Moody's has no D. A party with no share matters through its role.
    const isDefault = notch >= DEFAULT_NOTCH || (source === AGENCY_NAMES.moodys && rating === 'C');
    const isMaterial = (share ?? 1) >= policy.materialShare;
    return {
      kind: 'data-quality',
      key: `possible-match:${key}:${identity}`,
      severity: isDefault && isMaterial ? 'critical' : 'warning',
      gravity: notch + (watch && watch !== 'positive' ? 0.5 : 0),
      summary: `${describeMatch(match)}${stake} Merge the two, or mark them as not the same.`,
      direction: 'down',
      groupKey: `possible-match:${nameKey(rated.name)}`,
      details: {
        trigger: 'possible-match',
        group: `Possible matches of ${rated.name}`,
        obligorKey: key,
        held,
        rated,
        likeness: kind,
        evidence,
        share,
        source,
        rating,
        watch,
        date,
      },
    };
  });
}
