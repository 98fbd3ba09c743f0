import { randomUUID } from 'node:crypto';
import {
  field,
  lookupKeys,
  mentionsOf,
  nameKey,
  obligorKeys,
  obligorRegistered,
  sovereignMention,
  subjectIdOf,
  type Key,
} from '@notchwatch/events';
import { dossierOf, likeness } from '@notchwatch/methodologies';
import { todayOn } from '@notchwatch/runtime';
import {
  exposuresTo,
  heldObligors,
  inputsOfDependants,
  knownObligors,
  loadEvents,
  loadShared,
  receiptSchema,
  type Database,
  type HeldObligor,
} from '@notchwatch/store';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { found } from '../errors.ts';
import { flag, pageOf, paging } from '../fields.ts';

const obligorSchema = z.object({
  key: z.string(),
  name: z.string(),
  subjects: z.number(),
  /** In how many of those it has no rating. */
  unratedIn: z.number(),
  /** The sum of its shares of each subject: amounts come in different currencies. */
  totalShare: z.number(),
  largestShare: z.number(),
  ratings: z.array(z.string()),
  watch: z.string().nullable(),
  /** For one with no rating: known obligors with a like name. They are proposed, and never applied unasked. */
  likely: z.array(z.string()),
});
export type ObligorJson = z.infer<typeof obligorSchema>;

const obligorDetail = z.object({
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
  exposures: z.array(
    z.object({
      subjectId: z.string(),
      subjectName: z.string().nullable(),
      methodology: z.string(),
      outcome: z.string().nullable(),
      assignedRating: z.string().nullable(),
      role: z.string(),
      amount: z.number(),
      share: z.number(),
      rating: z.string().nullable(),
      watch: z.string().nullable(),
    }),
  ),
});
export type ObligorDetailJson = z.infer<typeof obligorDetail>;

const LIKELY_FROM = 0.6;
const bare = (key: Key): string => key.slice(key.indexOf(':') + 1);

async function withLikelyMatches(
  database: Database,
  obligors: readonly HeldObligor[],
): Promise<ObligorJson[]> {
  // Names that are alike begin alike, and ten letters get past "bank of".
  const prefixesOf = ({ key, unratedIn }: HeldObligor) =>
    unratedIn > 0 && key.startsWith('name:')
      ? [4, 10].map((length) => `name:${Array.from(bare(key)).slice(0, length).join('')}`)
      : [];
  const known = await knownObligors(database, [...new Set(obligors.flatMap(prefixesOf))]);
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

async function detailOf(database: Database, key: Key): Promise<ObligorDetailJson | undefined> {
  const keys = dossierOf(key, [], (await loadShared(database, [key])).events)?.keys ?? [key];
  // A report can show, by an identifier, that ratings filed under another name are this obligor's.
  const reports = (await loadEvents(database, await inputsOfDependants(database, keys))).filter(subjectIdOf);
  const mentions = reports
    .flatMap(mentionsOf)
    .filter((mention) => obligorKeys(mention).some((own) => keys.includes(own)));
  const { events } = await loadShared(database, [key, ...mentions.flatMap(lookupKeys)]);
  // A sovereign can stand behind holdings that never name it.
  const named = key.startsWith('sovereign:') ? sovereignMention(bare(key)) : [];
  const dossier = dossierOf(key, [...mentions, ...named], events);
  return (
    dossier && {
      ...dossier,
      ratingHistory: dossier.ratingChanges.map(({ effectiveDate, data }) => ({
        date: effectiveDate,
        ...data,
      })),
      exposures: await exposuresTo(database, dossier.keys),
    }
  );
}

export const obligorRoutes: Routes = (api, { database, ingestion, clock }) => {
  let remembered: { book: string | null; obligors: Promise<HeldObligor[]> } | undefined;
  /** Reading the whole book is slow, so it is done again only when an assessment in force has changed. */
  async function held(): Promise<HeldObligor[]> {
    const [{ book = null } = {}] = await database.query<{ book?: string }>(
      `SELECT md5(string_agg(assessment_id::text, ' ' ORDER BY id)) AS book FROM subjects`,
    );
    if (remembered?.book !== book) remembered = { book, obligors: heldObligors(database) };
    return remembered.obligors.catch((error: unknown) => {
      remembered = undefined;
      throw error;
    });
  }

  api.get(
    '/obligors',
    {
      config: { access: 'read' },
      schema: {
        summary: 'The obligors that the book is exposed to, largest exposure first',
        querystring: z.object({
          search: field.name.optional(),
          unmatched: flag.describe('only those with no rating'),
          ...paging,
        }),
        response: { 200: pageOf(obligorSchema) },
      },
    },
    async ({ query: { search = '', unmatched, limit, offset } }) => {
      const wanted = search.toLowerCase();
      const matching = (await held()).filter(
        ({ name, unratedIn }) => name.toLowerCase().includes(wanted) && (!unmatched || unratedIn > 0),
      );
      return {
        items: await withLikelyMatches(database, matching.slice(offset, offset + limit)),
        total: matching.length,
      };
    },
  );

  api.get(
    '/obligors/:key',
    {
      config: { access: 'read' },
      schema: {
        summary: "An obligor's rating history, and who is exposed by how much",
        params: z.object({ key: field.text(600).describe('its key, or its name') }),
        response: { 200: obligorDetail },
      },
    },
    async ({ params: { key } }) =>
      found(
        await detailOf(database, /^(name|sovereign|lei|cik|cusip|id):/.test(key) ? key : nameKey(key)),
        `obligor ${key}`,
      ),
  );

  api.post(
    '/obligors',
    {
      config: { access: 'act' },
      schema: {
        summary: 'Give an obligor aliases, a parent or identifiers, and rescore whoever that affects',
        body: obligorRegistered.schema.shape.data,
        response: { 200: receiptSchema, 422: receiptSchema },
      },
    },
    async ({ body, caller }, reply) => {
      // With an id of its own, an alias that is added, removed and added again on one day is not taken for a repeat.
      const event = {
        id: randomUUID(),
        type: 'obligor.registered',
        effectiveDate: todayOn(clock),
        data: body,
      };
      const receipt = await ingestion.events([event], caller.name, { wait: true, sender: caller });
      return reply.code(receipt.accepted ? 200 : 422).send(receipt);
    },
  );
};
