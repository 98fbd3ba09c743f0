import { z } from 'zod';

const symbol = z.string().nullish();
const cause = z.object({
  group: z.string().optional(),
  obligor: z.string().optional(),
  obligors: z.array(z.object({ name: z.string(), from: symbol, to: symbol })).optional(),
  trigger: z.string().optional(),
  period: z.string().optional(),
  from: symbol,
  to: symbol,
});

/** The obligor, or the feed, that a grouped alert's details name as its cause. */
export function groupName(details: unknown): string | undefined {
  const { group, obligor, obligors } = cause.safeParse(details).data ?? {};
  return group ?? obligor ?? obligors?.[0]?.name;
}

interface Told {
  readonly kind: string;
  readonly groupKey?: string;
  readonly direction?: string;
  readonly details: unknown;
}

/** What happened, in a few words, where an alert's cause is one that many subjects can share. */
export function causeTitle({ kind, groupKey, direction, details }: Told): string | undefined {
  const { trigger, period, obligors, ...fall } = cause.safeParse(details).data ?? {};
  if (kind === 'late-report') return period && `Reports for ${period} are late`;
  const name = groupKey && groupName(details);
  if (!name) return undefined;
  if (trigger === 'feed-stopped') return `${name} have stopped`;
  if (trigger === 'default') return `${name} is in default`;
  if (trigger === 'obligor') return `${name} is on ${direction} watch`;
  const { from, to } = obligors?.[0] ?? fall;
  return to ? `${name} moved ${from ? `from ${from} ` : ''}to ${to}` : name;
}
