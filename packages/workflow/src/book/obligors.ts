import { randomUUID } from 'node:crypto';
import {
  field,
  lookupKeys,
  mentionsOf,
  nameKey,
  obligorKeys,
  sovereignMention,
  subjectIdOf,
  type Key,
} from '@notchwatch/events';
import { obligorOnRecord, likeness } from '@notchwatch/methodologies';
import { found, todayOn } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { flag, paging } from '../fields.ts';
import type { IngestingContext, Sender } from '../loads/ingestion.ts';

export const obligorSchema = store.heldObligorSchema.extend({
  /** For one with no rating: known obligors with a like name. They are proposed, and never applied unasked. */
  likely: z.array(z.string()),
});
export type ObligorJson = z.infer<typeof obligorSchema>;

export const obligorDetail = z.object({
  key: z.string(),
  name: z.string(),
  aliases: z.array(z.string()),
  keys: z.array(z.string()),
  parent: z.string().optional(),
  familyName: z.string(),
  country: z.string().optional(),
  industry: z.string().optional(),
  /** Latest first. */
  ratingHistory: z.array(
    z.object({
      date: z.string(),
      agency: z.string().optional(),
      rating: z.string().optional(),
      watch: z.string().optional(),
      ratingClass: z.string().optional(),
      securityId: z.string().optional(),
    }),
  ),
  exposures: z.array(store.subjectExposureSchema),
});
export type ObligorDetailJson = z.infer<typeof obligorDetail>;

const LIKELY_FROM = 0.6;
const bare = (key: Key): string => key.slice(key.indexOf(':') + 1);

async function withLikelyMatches(
  database: store.Database,
  obligors: readonly store.HeldObligor[],
): Promise<ObligorJson[]> {
  // Names that are alike begin alike, and ten letters get past "bank of".
  const prefixesOf = ({ key, unratedIn }: store.HeldObligor) =>
    unratedIn > 0 && key.startsWith('name:')
      ? [4, 10].map((length) => `name:${Array.from(bare(key)).slice(0, length).join('')}`)
      : [];
  const known = await store.knownObligors(database, [...new Set(obligors.flatMap(prefixesOf))]);
  return obligors.map((obligor) => {
    const [prefix] = prefixesOf(obligor);
    const alike = known
      .filter(({ key }) => prefix !== undefined && key.startsWith(prefix) && key !== obligor.key)
      .map(({ key, name }) => ({ name, score: likeness(bare(key), bare(obligor.key)) }))
      .filter(({ score }) => score >= LIKELY_FROM)
      .sort((a, b) => b.score - a.score);
    return { ...obligor, likely: [...new Set(alike.map(({ name }) => name))].slice(0, 3) };
  });
}

async function detailOf(database: store.Database, key: Key): Promise<ObligorDetailJson | undefined> {
  const keys = obligorOnRecord(key, [], (await store.loadShared(database, [key])).events)?.keys ?? [key];
  // A report can show, by an identifier, that ratings filed under another name are this obligor's.
  const reports = (await store.loadEvents(database, await store.inputsOfDependants(database, keys))).filter(
    subjectIdOf,
  );
  const mentions = reports
    .flatMap(mentionsOf)
    .filter((mention) => obligorKeys(mention).some((own) => keys.includes(own)));
  const { events } = await store.loadShared(database, [key, ...mentions.flatMap(lookupKeys)]);
  // A sovereign can stand behind holdings that never name it.
  const named = key.startsWith('sovereign:') ? sovereignMention(bare(key)) : [];
  const dossier = obligorOnRecord(key, [...mentions, ...named], events);
  return (
    dossier && {
      ...dossier,
      ratingHistory: dossier.ratingChanges.map(({ effectiveDate, data }) => ({
        date: effectiveDate,
        ...data,
      })),
      exposures: await store.exposuresTo(database, dossier.keys),
    }
  );
}

const remembered = new WeakMap<store.Database, { book: unknown; obligors: Promise<store.HeldObligor[]> }>();

/** Reading the whole book is slow, so it is done again only when an assessment in force has changed. */
async function held(database: store.Database): Promise<store.HeldObligor[]> {
  const book = await store.digestOfBook(database);
  const last = remembered.get(database);
  const obligors = last && last.book === book ? last.obligors : store.heldObligors(database);
  remembered.set(database, { book, obligors });
  return obligors.catch((error: unknown) => {
    remembered.delete(database);
    throw error;
  });
}

export const obligorsQuery = z.object({
  search: field.name.optional(),
  unmatched: flag.describe('only those with no rating'),
  ...paging,
});

/** Largest exposure first. */
export async function listObligors({ database }: Context, query: z.infer<typeof obligorsQuery>) {
  const { search = '', unmatched, limit, offset } = query;
  const wanted = search.toLowerCase();
  const matching = (await held(database)).filter(
    ({ name, unratedIn }) => name.toLowerCase().includes(wanted) && (!unmatched || unratedIn > 0),
  );
  return {
    items: await withLikelyMatches(database, matching.slice(offset, offset + limit)),
    total: matching.length,
  };
}

export async function showObligor({ database }: Context, keyOrName: string): Promise<ObligorDetailJson> {
  const key = /^(name|sovereign|lei|cik|cusip|id):/.test(keyOrName) ? keyOrName : nameKey(keyOrName);
  return found(await detailOf(database, key), `obligor ${keyOrName}`);
}

/** Gives an obligor aliases, a parent or identifiers, and returns once whoever that affects is rescored. */
export function describeObligor({ ingestion, clock }: IngestingContext, sender: Sender, data: object) {
  // With an id of its own, an alias that is added, removed and added again on one day is not taken for a repeat.
  const event = { id: randomUUID(), type: 'obligor.registered', effectiveDate: todayOn(clock), data };
  return ingestion.events([event], sender.name, { wait: true, sender });
}
