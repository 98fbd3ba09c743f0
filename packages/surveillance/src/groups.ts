import { z } from 'zod';

const cause = z.object({
  group: z.string().optional(),
  obligor: z.string().optional(),
  obligors: z.array(z.object({ name: z.string() })).optional(),
});

/** The obligor, or the feed, that a grouped alert's details name as its cause. */
export function groupName(details: unknown): string | undefined {
  const { group, obligor, obligors } = cause.safeParse(details).data ?? {};
  return group ?? obligor ?? obligors?.[0]?.name;
}
