import type { NameMatches } from '@notchwatch/workflow';

/** What a receipt says of the names in a rating feed. */
export function nameMatchLines(names: NameMatches | undefined): string[] {
  if (!names) return [];
  const { matched, nearlyMatched, notHeld, proposals } = names;
  return [
    `Names in its rating changes: ${matched} matched, ${nearlyMatched} nearly matched, ${notHeld} not held.`,
    ...proposals.map(({ name, held, evidence }) => `  ${name} may be ${held}: ${evidence}.`),
  ];
}
