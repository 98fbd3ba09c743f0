import {
  distinctionsOf,
  nameKey,
  nearFilingKeys,
  nearLookupKeys,
  ratedObligorKeys,
  type DomainEvent,
  type Mention,
  type RatingChange,
} from '@notchwatch/events';
import { matchesOfChange } from '@notchwatch/methodologies';
import * as store from '@notchwatch/store';
import { z } from 'zod';
import { inTurns } from '../book/likely-matches.ts';

const LISTED = 20;
/** Across subjects, only their LEIs or a registration tell namesakes apart. */
const HELD_APART =
  '; a subject that holds only one of them takes the change, unless a table of obligors lists both';

export const nameMatchesSchema = z.object({
  matched: z.number(),
  nearlyMatched: z.number(),
  notHeld: z.number(),
  /** The first 20 that nearly matched. */
  proposals: z.array(z.object({ name: z.string(), held: z.string(), evidence: z.string() })),
});
export type NameMatches = z.infer<typeof nameMatchesSchema>;

/** Gathers the names in a load's rating changes as they are read, and then says how many of them the book holds. */
export function tallyNames<Read extends { readonly events: readonly DomainEvent[] }>(
  read: (sql: store.Sql) => AsyncIterable<Read> | Iterable<Read>,
) {
  const changes: RatingChange[] = [];
  return {
    readings: async function* (this: void, sql: store.Sql): AsyncGenerator<Read> {
      for await (const reading of read(sql)) {
        for (const { type, data } of reading.events)
          if (type === 'rating.changed' && !data.securityId) changes.push(data);
        yield reading;
      }
    },
    /** Call once the load has been scored. Undefined for a load with no rating changes. */
    count: async (sql: store.Sql) => {
      const byName = new Map(changes.map((change) => [`${change.issuer}\0${change.lei ?? ''}`, change]));
      return byName.size > 0 ? countMatches(sql, [...byName.values()]) : undefined;
    },
  };
}

async function countMatches(sql: store.Sql, changes: readonly RatingChange[]): Promise<NameMatches> {
  const keysOf = (change: RatingChange) => [...ratedObligorKeys(change), ...nearFilingKeys(change.issuer)];
  const { keys, held } = await store.heldUnder(sql, [...new Set(changes.flatMap(keysOf))]);
  const byNearKey = new Map<string, Mention[]>();
  for (const { name, lei, country } of held) {
    const mention = { name, lei: lei ?? undefined, country: country ?? undefined };
    for (const key of nearLookupKeys(name)) byNearKey.set(key, [...(byNearKey.get(key) ?? []), mention]);
  }

  const counts: NameMatches = { matched: 0, nearlyMatched: 0, notHeld: 0, proposals: [] };
  const reached = changes.filter((change) => keysOf(change).some((key) => keys.has(key)));
  for await (const some of inTurns(reached)) {
    const rulings = await store.loadObligorDecisions(sql, some.flatMap(ratedObligorKeys));
    for (const change of some) {
      const isLookedUp = ratedObligorKeys(change).some((key) => keys.has(key));
      const alike = nearFilingKeys(change.issuer).flatMap((key) => byNearKey.get(key) ?? []);
      const { isMatched, proposal } = matchesOfChange(change, alike, rulings, isLookedUp);
      const leis = alike.flatMap(
        (one) => (nameKey(one.name) === nameKey(change.issuer) && distinctionsOf(one).lei) || [],
      );
      if (isMatched) counts.matched++;
      else if (proposal && counts.nearlyMatched++ < LISTED)
        counts.proposals.push({
          name: change.issuer,
          held: proposal.held.naming.name,
          evidence:
            proposal.evidence + (proposal.kind === 'ambiguous' && new Set(leis).size < 2 ? HELD_APART : ''),
        });
    }
  }
  return { ...counts, notHeld: changes.length - counts.matched - counts.nearlyMatched };
}
