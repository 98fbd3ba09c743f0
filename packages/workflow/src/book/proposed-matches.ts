import { naming } from '@notchwatch/events';
import * as store from '@notchwatch/store';
import { z } from 'zod';
import type { Context } from '../context.ts';
import type { paging } from '../fields.ts';

const proposal = z.object({
  obligorKey: z.string(),
  held: naming,
  rated: naming.describe('whom the news is about'),
  evidence: z.string(),
  source: z.string().nullish(),
  rating: z.string().nullish(),
  watch: z.string().nullish(),
  date: z.string(),
});

export const proposedMatchSchema = proposal.extend({
  subjects: z.array(
    z.object({ subjectId: z.string(), name: z.string().nullable(), share: z.number().nullable() }),
  ),
});
export type ProposedMatchJson = z.infer<typeof proposedMatchSchema>;

export async function listProposedMatches(
  { database }: Context,
  page: z.infer<z.ZodObject<typeof paging>>,
): Promise<store.Page<ProposedMatchJson>> {
  const rows = await store.findProposedMatches(database, page);
  // A page past the end has no row to carry the total.
  const [counted] =
    rows.length > 0 || page.offset === 0
      ? rows
      : await store.findProposedMatches(database, { limit: 1, offset: 0 });
  return {
    items: rows.map(({ details, subjects }) => ({ ...proposal.parse(details), subjects })),
    total: counted?.total ?? 0,
  };
}
