import { naming, obligorKeys, type Key } from '@notchwatch/events';
import { unqualified } from '@notchwatch/methodologies';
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

/** Reads the matches that wait for a decision. Gives those in which an obligor with these keys is the held or the rated name. */
export async function waitingMatches(sql: store.Sql): Promise<(keys: readonly Key[]) => ProposedMatchJson[]> {
  const rows = await store.findProposedMatches(sql, { limit: null, offset: 0 });
  const all = rows.map(({ details, subjects }) => {
    const match = { ...proposal.parse(details), subjects };
    return { match, sides: [match.obligorKey as Key, ...obligorKeys(match.rated)].map(unqualified) };
  });
  return (keys) => {
    const own = new Set(keys.map(unqualified));
    return all.flatMap(({ match, sides }) => (sides.some((key) => own.has(key)) ? match : []));
  };
}
