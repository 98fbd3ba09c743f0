import {
  countryName,
  cusipPrefixKey,
  field,
  issuerPrefixKey,
  lookupKeys,
  mentionsOf,
  nameKey,
  normaliseName,
  obligorKeys,
  securityKeys,
  subjectIdOf,
  type Key,
} from '@notchwatch/events';
import { obligorsOnRecord, unqualified } from '@notchwatch/methodologies';
import * as store from '@notchwatch/store';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { flag, paging } from '../fields.ts';
import { withLikelyMatches } from './likely-matches.ts';
import { matchWaiting, obligorSchema } from './obligors.ts';
import { waitingMatches } from './proposed-matches.ts';

export const obligorsQuery = z.object({
  search: field.name
    .optional()
    .describe("parts of a name, an alias or a parent's name; or a whole LEI, CIK, CUSIP, ISIN or id"),
  unmatched: flag.describe('only those with no rating'),
  ...paging,
});

export const obligorsPage = z.object({
  items: z.array(obligorSchema),
  total: z.number(),
  others: z
    .array(
      z.object({
        key: z.string().optional().describe('absent for a name that only earlier reports have'),
        name: z.string(),
        watched: z
          .boolean()
          .describe('a subject names it, as a parent or in another role that is no exposure'),
        matchWaiting,
      }),
    )
    .describe('the obligors that the search finds, and that are not among the exposures'),
  unsearched: z.number().describe('how many more names match, and were not looked into'),
});
export type ObligorsPageJson = z.infer<typeof obligorsPage>;

/** How many aliases, identifiers and names outside the exposures one search looks into. */
const MOST_LOOKED_INTO = 25;

/** Without case, accents or punctuation. */
const folded = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[.'’]/g, '')
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();

const wordsOf = (text: string): string[] => text.split(' ').filter(Boolean);

const wordsIn = (key: Key): string =>
  key.startsWith('sovereign:')
    ? countryName(key.slice('sovereign:'.length))
    : key.slice(key.indexOf(':') + 1);

async function readBook(sql: store.Sql) {
  const held = (await store.heldObligors(sql)).map((obligor) => ({
    ...obligor,
    text: folded([...obligor.names, wordsIn(obligor.key), obligor.lei ?? ''].join(' ')),
  }));
  let lookedUp: Promise<Key[]> | undefined;
  return { held, namesLookedUp: () => (lookedUp ??= store.namesLookedUp(sql)) };
}
type Book = Awaited<ReturnType<typeof readBook>>;

const remembered = new WeakMap<store.Database, { digest: unknown; book: Promise<Book> }>();

/** Reading the whole book is slow, so it is done again only when an assessment in force has changed. */
async function bookIn(database: store.Database): Promise<Book> {
  const digest = await store.digestOfBook(database);
  const last = remembered.get(database);
  const book = last && last.digest === digest ? last.book : readBook(database);
  remembered.set(database, { digest, book });
  return book;
}

/** The keys that the text would have if it were a whole name or an identifier. */
function exactKeys(text: string): Key[] {
  const keys: Key[] = obligorKeys({ name: text, obligorId: text, lei: text, cik: text });
  if (/^[a-z\d]{6}$/i.test(text)) keys.push(cusipPrefixKey(text));
  if (!/^(?=.*\d)\S{6,}$/.test(text)) return keys;
  const security = { securityId: text.toUpperCase() };
  return [...keys, ...securityKeys(security), issuerPrefixKey(security) ?? []].flat();
}

interface Meant {
  readonly key: Key;
  readonly name: string;
  readonly keys: readonly Key[];
}

/** Whom each key means: by the shared facts filed under it, and by the reports of some subjects that look it up. */
async function meantBy(sql: store.Sql, keys: readonly Key[], holders: readonly string[]): Promise<Meant[]> {
  const wanted = new Set(keys);
  const reports = (await store.loadEvents(sql, await store.inputsInForce(sql, holders))).filter(subjectIdOf);
  const mentions = reports
    .flatMap(mentionsOf)
    .filter((mention) => lookupKeys(mention).some((key) => wanted.has(key)));
  const parents = mentions.flatMap(({ parent }) => (parent ? [{ name: parent }] : []));
  const { events } = await store.loadShared(sql, [...keys, ...mentions.flatMap(obligorKeys)]);
  // A country's key is looked up by all who are in it, and does not mean them.
  const named = mentions.filter((mention) =>
    lookupKeys({ ...mention, country: undefined }).some((key) => wanted.has(key)),
  );
  return [...new Set([...keys, ...named.map(({ name }) => nameKey(name))])].flatMap((key) =>
    obligorsOnRecord(key, [...mentions, ...parents], events),
  );
}

async function search(sql: store.Sql, book: Book, text: string) {
  const spellings = [wordsOf(folded(text)), wordsOf(folded(normaliseName(text)))];
  const matches = (name: string) =>
    spellings.some((words) => words.length > 0 && words.every((word) => name.includes(word)));
  const byName = new Set(book.held.filter((obligor) => matches(obligor.text) || obligor.name.includes(text)));
  const listed = new Set([...byName].map(({ key }) => unqualified(key)));

  const exact = exactKeys(text);
  const onRecord = await store.keysOnRecord(sql, exact, wordsOf(normaliseName(text)));
  const lookedUp = (await book.namesLookedUp()).filter((key) => matches(folded(wordsIn(key))));
  const unlisted = (keys: readonly Key[]) => [...new Set(keys)].filter((key) => !listed.has(key));
  const lookups = await store.lookupsOf(sql, unlisted([...exact, ...onRecord, ...lookedUp]));
  const current = lookups.filter(({ subjectIds }) => subjectIds.length > 0);
  const past = lookups.map(({ key }) => key).filter((key) => lookedUp.includes(key));
  // Those that the book rests on come first, so what is left out is the least likely to be held.
  const candidates = unlisted([...current.map(({ key }) => key), ...onRecord, ...past]);
  const keys = candidates.slice(0, MOST_LOOKED_INTO);
  const holders = current.slice(0, MOST_LOOKED_INTO).flatMap(({ subjectIds }) => subjectIds);
  const meant = keys.length > 0 ? await meantBy(sql, keys, holders) : [];

  const reached = new Set(meant.flatMap((obligor) => obligor.keys));
  const heldKeys = new Set(book.held.map(({ key }) => unqualified(key)));
  const formerly = keys
    .filter((key) => past.includes(key) && !reached.has(key))
    .map((key) => ({ key, name: wordsIn(key), keys: [key] }));
  const others = [...meant, ...formerly].filter((obligor) => !obligor.keys.some((key) => heldKeys.has(key)));
  const watched = (await store.lookupsOf(sql, [...new Set(others.flatMap((obligor) => obligor.keys))]))
    .filter(({ subjectIds }) => subjectIds.length > 0)
    .map(({ key }) => key);
  return {
    held: book.held.filter((obligor) => byName.has(obligor) || reached.has(unqualified(obligor.key))),
    others: [...new Map(others.map((obligor) => [obligor.key, obligor])).values()].map((obligor) => ({
      key: meant.includes(obligor) ? obligor.key : undefined,
      name: obligor.name,
      keys: obligor.keys,
      watched: obligor.keys.some((key) => watched.includes(key)),
    })),
    unsearched: candidates.length - keys.length,
  };
}

/** Largest exposure first. A search also says who is known and not held, so that finding nothing means no such name. */
export async function listObligors(
  { database }: Context,
  { search: text, unmatched, limit, offset }: z.infer<typeof obligorsQuery>,
): Promise<ObligorsPageJson> {
  try {
    const book = await bookIn(database);
    const { held, others, unsearched } = text
      ? await search(database, book, text)
      : { held: book.held, others: [], unsearched: 0 };
    const matching = held.filter(({ unratedIn }) => !unmatched || unratedIn > 0);
    const items = await withLikelyMatches(database, matching.slice(offset, offset + limit));
    const matchesOf = await waitingMatches(database);
    const waits = (keys: readonly Key[]) => matchesOf(keys).length > 0 || undefined;
    return {
      items: items.map((obligor) => ({ ...obligor, matchWaiting: waits([obligor.key]) })),
      total: matching.length,
      others: others.map(({ keys, ...other }) => ({ ...other, matchWaiting: waits(keys) })),
      unsearched,
    };
  } catch (error) {
    // A reading that failed must not be remembered.
    remembered.delete(database);
    throw error;
  }
}
