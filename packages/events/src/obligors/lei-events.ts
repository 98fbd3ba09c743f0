import { z } from 'zod';
import { defineEvent } from '../define-event.ts';
import * as field from '../fields.ts';
import { isLei } from './identifiers.ts';
import { nameKey, type Key, type Mention } from './keys.ts';

export const lei = z.string().refine(isLei, 'must be an LEI that passes its check digits');

export const keyOfLei = (code: string): Key => `lei:${code}`;

/** Makes a subject look up an entity that is known only by its LEI. */
export const leadTo = (code: string): Mention => ({ name: code, lei: code });

const description = z.strictObject({
  lei,
  name: field.name,
  /** Former legal names, and the legal name in other languages and scripts. */
  otherNames: z.array(field.name).max(50).optional(),
  country: field.country.optional(),
  /** Those that took its place when it ceased. */
  successors: z.array(lei).max(50).optional(),
  /** It was registered twice, and its successor is the same entity. */
  duplicate: z.literal(true).optional(),
});
export type LeiDescription = z.infer<typeof description>;

/** GLEIF's record of an entity. It replaces an earlier one whole, and gives way to whatever a user registers. */
export const leiDescribed = defineEvent('lei.described', description, {
  filedUnder: (entity) => [keyOfLei(entity.lei), ...[entity.name, ...(entity.otherNames ?? [])].map(nameKey)],
  mentions: ({ name, country, successors = [] }) => [{ name, country }, ...successors.map(leadTo)],
});

const relationship = z.strictObject({
  lei,
  relation: z.enum(['parent', 'ultimate-parent', 'head-office']),
  /** Null once the relationship has ended. */
  to: lei.nullable(),
});
export type LeiRelationship = z.infer<typeof relationship>;

/** GLEIF's record of who owns an entity. It replaces an earlier one of the same entity and relation. */
export const leiRelated = defineEvent('lei.related', relationship, {
  filedUnder: (link) => [keyOfLei(link.lei)],
  mentions: ({ to }) => (to ? [leadTo(to)] : []),
});
