import { z } from 'zod';

const cause = z.object({
  obligor: z.string().optional(),
  obligors: z.array(z.object({ name: z.string() })).optional(),
});

/** The obligor that a grouped alert's details name as its cause. */
export function groupName(details: unknown): string | undefined {
  const { obligor, obligors } = cause.safeParse(details).data ?? {};
  return obligor ?? obligors?.[0]?.name;
}
