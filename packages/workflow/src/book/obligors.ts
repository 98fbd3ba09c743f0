import { randomUUID } from 'node:crypto';
import {
  lookupKeys,
  mentionsOf,
  nameKey,
  naming,
  OBLIGOR_DECISIONS,
  obligorKeys,
  subjectIdOf,
  type Key,
  type Naming,
} from '@notchwatch/events';
import {
  obligorsOnRecord,
  unqualified,
  type Coverage,
  type ObligorOnRecord,
} from '@notchwatch/methodologies';
import { found, todayOn } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { z } from 'zod';
import type { Context } from '../context.ts';
import type { IngestingContext, Sender } from '../loads/ingestion.ts';
import { proposedMatchSchema, waitingMatches } from './proposed-matches.ts';
import { showSubject } from './subjects.ts';

export const matchWaiting = z
  .boolean()
  .optional()
  .describe('true if it is the held or the rated name of a proposed match that nobody has decided');

export const obligorSchema = store.heldObligorSchema.extend({
  /** For one with no rating: known obligors with a like name. They are proposed, and never applied unasked. */
  likely: z.array(z.string()),
  matchWaiting,
});
export type ObligorJson = z.infer<typeof obligorSchema>;

export const obligorDecisionSchema = z.object({
  id: z.string(),
  date: z.string(),
  decision: z.enum(OBLIGOR_DECISIONS),
  obligor: naming,
  others: z.array(naming),
  reason: z.string(),
});
export type ObligorDecisionJson = z.infer<typeof obligorDecisionSchema>;

export const obligorDetail = z.object({
  key: z.string(),
  name: z.string(),
  lei: z.string().optional(),
  /** Every way in which the facts refer to it. */
  namings: z.array(naming),
  /** The mergers, splits and "not the same" that stand, latest first. */
  decisions: z.array(obligorDecisionSchema),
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
  proposedMatches: z.array(proposedMatchSchema).describe('those in which it is the held or the rated name'),
  namedBy: z
    .array(z.object({ subjectId: z.string(), subjectName: z.string().nullable() }))
    .describe('the other subjects that name it, as a parent or in another role that is no exposure'),
});
export type ObligorDetailJson = z.infer<typeof obligorDetail>;

/** Each obligor on record that a key or a naming can mean. */
export async function findObligors(sql: store.Sql, wanted: Key | Naming): Promise<ObligorOnRecord[]> {
  const first = typeof wanted === 'string' ? keysIn(wanted) : obligorKeys(wanted);
  const filed = obligorsOnRecord(wanted, [], (await store.loadShared(sql, first)).events);
  const keys = [...new Set([...first, ...filed.flatMap((obligor) => obligor.keys)])];
  // A report can show, by an identifier, that ratings filed under another name are this obligor's.
  const named = (await store.loadEvents(sql, await store.inputsOfDependants(sql, keys)))
    .filter(subjectIdOf)
    .flatMap(mentionsOf);
  const sharing = (some: ReadonlySet<Key>) =>
    named.filter((mention) => obligorKeys(mention).some((key) => some.has(key)));
  const own = sharing(new Set(sharing(new Set(keys)).flatMap(obligorKeys)));
  // One that is only ever named as a parent is an obligor too.
  const asParent = named.find(({ parent }) => parent && keys.includes(nameKey(parent)))?.parent;
  const mentions = own.length + filed.length === 0 && asParent ? [{ name: asParent }] : own;
  const { events } = await store.loadShared(sql, [...keys, ...mentions.flatMap(lookupKeys)]);
  return obligorsOnRecord(wanted, mentions, events);
}

const keysIn = (key: Key): Key[] => [unqualified(key), `lei:${key.split('/').at(-1)}`];

async function detailOf(sql: store.Sql, obligor: ObligorOnRecord): Promise<ObligorDetailJson> {
  const exposures = await store.exposuresTo(sql, obligor.keys);
  const exposed = new Set(exposures.map(({ subjectId }) => subjectId));
  const watching = await store.subjectsNaming(sql, obligor.keys);
  return {
    ...obligor,
    proposedMatches: (await waitingMatches(sql))(obligor.keys),
    namedBy: watching.filter(({ subjectId }) => !exposed.has(subjectId)),
    ratingHistory: obligor.ratingChanges.map(({ effectiveDate, data }) => ({ date: effectiveDate, ...data })),
    decisions: obligor.decisions.map(({ id, effectiveDate, data }) => ({ id, date: effectiveDate, ...data })),
    exposures: exposures.filter(({ name, lei }) => obligor.is({ name, lei: lei ?? undefined })),
  };
}

export const isObligorKey = (text: string): boolean => /^(name|sovereign|lei|cik|cusip|id):/.test(text);

export async function showObligor({ database }: Context, keyOrName: string): Promise<ObligorDetailJson> {
  const isState = nameKey(keyOrName).startsWith('sovereign:');
  const wanted = isObligorKey(keyOrName) ? keyOrName : isState ? nameKey(keyOrName) : { name: keyOrName };
  const [obligor] = await findObligors(database, wanted);
  return detailOf(database, found(obligor, `obligor ${keyOrName}`));
}

/** How the ratings in a subject's assessment in force were found. */
export async function showCoverage(context: Context, subjectId: string): Promise<Coverage> {
  const { assessment } = await showSubject(context, subjectId);
  return found(assessment?.coverage, `assessment of ${subjectId} that lists its obligors`);
}

/** Gives an obligor aliases, a parent or identifiers, and returns once whoever that affects is rescored. */
export function describeObligor({ ingestion, clock }: IngestingContext, sender: Sender, data: object) {
  // With an id of its own, an alias that is added, removed and added again on one day is not taken for a repeat.
  const event = { id: randomUUID(), type: 'obligor.registered', effectiveDate: todayOn(clock), data };
  return ingestion.events([event], sender.name, { wait: true, sender });
}
