import { z } from 'zod';
import { groupBy } from '@notchwatch/methodologies';
import type { WhatIf } from './what-if.ts';

/** How many ratings go from one outcome to another. Null is no outcome. */
export const migrationSchema = z.object({
  from: z.string().nullable(),
  to: z.string().nullable(),
  count: z.number(),
});
export type Migration = z.infer<typeof migrationSchema>;

/** The cells of the migration table that are not empty, in the order of the scale. Each tranche counts as one. */
export function migrationTable(results: readonly WhatIf[], scale: readonly string[]): Migration[] {
  const placeOf = (outcome: string | null) => (outcome === null ? scale.length : scale.indexOf(outcome));
  const cells = groupBy(
    results.flatMap(({ outcomes }) => outcomes),
    ({ before, after }) => placeOf(before) * (scale.length + 1) + placeOf(after),
  );
  return [...cells]
    .sort(([a], [b]) => a - b)
    .map(([, alike]) => ({
      from: alike[0]?.before ?? null,
      to: alike[0]?.after ?? null,
      count: alike.length,
    }));
}
