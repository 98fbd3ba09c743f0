import type { PolicyDifference } from './house-policy.ts';

/** "thinMargin 0.1 to 0.2", or "F1: thinMargin set to 0.2". */
export function describeDifference({
  methodology,
  subjectId,
  name,
  live,
  candidate,
}: PolicyDifference): string {
  const scope = methodology ?? subjectId;
  const lead = scope ? `${scope}: ${name}` : name;
  if (live === null) return `${lead} set to ${candidate}`;
  return candidate === null ? `${lead} no longer ${live}` : `${lead} ${live} to ${candidate}`;
}

const CHANGES = ['open', 'worsen', 'change', 'move', 'clear', 'lapse'];

/** "14 alerts would open, 3 would clear". */
export function tally(effects: readonly { readonly change: string }[], noun: string): string {
  const parts = CHANGES.map((change) => ({
    change,
    count: effects.filter((one) => one.change === change).length,
  }))
    .filter(({ count }) => count > 0)
    .map(
      ({ change, count }, at) =>
        `${count.toLocaleString('en-US')}${at > 0 ? '' : ` ${noun}${count === 1 ? '' : 's'}`} would ${change}`,
    );
  return parts.join(', ') || `No ${noun} would change`;
}
