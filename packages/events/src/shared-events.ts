import { DEFAULT_NOTCH, LOWEST_INVESTMENT_GRADE, parseRating } from '@notchwatch/ratings';
import { z } from 'zod';
import { defineEvent } from './define-event.ts';
import * as field from './fields.ts';
import {
  cusipPrefixKey,
  methodologyKey,
  nameKey,
  nearFilingKeys,
  obligorKeys,
  securityKeys,
  type Key,
} from './obligors/keys.ts';

export const RATING_CLASSES = [
  'senior-unsecured',
  'issuer',
  'deposit',
  'counterparty-assessment',
  'counterparty-rating',
  'subordinated',
  'covered',
  'programme',
  'other',
] as const;
export type RatingClass = (typeof RATING_CLASSES)[number];

const cusipPrefix = z.string().regex(/^(?!0{6})[0-9A-Z]{6}$/, 'must be the first six characters of a CUSIP');

const ratingChange = z
  .strictObject({
    issuer: field.name,
    ...field.obligorIdentifiers,
    cusipPrefix: cusipPrefix.optional(),
    /** Chooses among obligors of one name, where no identifier is given. */
    country: field.country.optional(),
    /** An agency, "analyst" or "estimate". */
    agency: field.text(200).optional(),
    /** "WR" withdraws. Leave it out to change only the watch. */
    rating: field.text(100).optional(),
    watch: field.watchDirection.optional(),
    term: z.enum(['long', 'short']).optional(),
    /** Senior unsecured when absent. */
    ratingClass: z.enum(RATING_CLASSES).optional(),
    /** Limits the change to one security. */
    securityId: field.identifier.optional(),
    /** The security is plain senior debt that may have been downgraded, so the issuer's other creditors compare it with theirs. */
    bearsOnIssuer: z.literal(true).optional(),
  })
  .refine((change) => change.rating ?? change.watch, {
    path: ['rating'],
    message: 'is needed unless a watch is given',
  });
export type RatingChange = z.infer<typeof ratingChange>;

/** The keys of the obligor that a change is about, the name's first. */
export function ratedObligorKeys(change: RatingChange): [Key, ...Key[]] {
  const keys = obligorKeys({ ...change, name: change.issuer });
  if (change.cusipPrefix) keys.push(cusipPrefixKey(change.cusipPrefix));
  return keys;
}

/** News of one security that its issuer's other creditors must hear: a default, or a senior bond's low rating or watch. */
function isGrave({
  rating = '',
  agency,
  term,
  watch,
  ratingClass = 'senior-unsecured',
}: RatingChange): boolean {
  const parsed = parseRating(rating, agency, term);
  const notch = parsed.status === 'rated' ? parsed.bestNotch : 0;
  const isSenior = ['senior-unsecured', 'issuer', 'deposit'].includes(ratingClass);
  const isWatched = (watch ?? parsed.watch ?? 'positive') !== 'positive';
  return notch === DEFAULT_NOTCH || (isSenior && (notch > LOWEST_INVESTMENT_GRADE || isWatched));
}

export const ratingChanged = defineEvent('rating.changed', ratingChange, {
  urgent: true,
  filedUnder: (change) =>
    change.securityId
      ? [
          ...securityKeys(change),
          ...(change.bearsOnIssuer || isGrave(change) ? ratedObligorKeys(change) : []),
        ]
      : [...ratedObligorKeys(change), ...nearFilingKeys(change.issuer)],
});

const obligorRecord = z.strictObject({
  name: field.name,
  ...field.obligorIdentifiers,
  cusipPrefixes: z.array(cusipPrefix).max(1000).optional(),
  /** Aliases add up over events, until one is listed in `removedAliases`. */
  aliases: z.array(field.name).max(1000).optional(),
  removedAliases: z.array(field.name).max(1000).optional(),
  /** Null takes it out of its family. */
  parent: field.name.nullable().optional(),
  country: field.country.optional(),
  industry: field.name.optional(),
});
export type ObligorRecord = z.infer<typeof obligorRecord>;

export const obligorRegistered = defineEvent('obligor.registered', obligorRecord, {
  urgent: true,
  filedUnder: (record) => [
    ...obligorKeys(record),
    ...nearFilingKeys(record.name),
    ...(record.cusipPrefixes ?? []).map(cusipPrefixKey),
    ...[...(record.aliases ?? []), ...(record.removedAliases ?? [])].map(nameKey),
  ],
  mentions: ({ name, parent, country }) => [{ name, parent: parent ?? undefined, country }],
});

/** Replaces a methodology's parameter overrides from its date on. */
export const parametersAdopted = defineEvent(
  'parameters.adopted',
  z.strictObject({
    methodology: field.identifier,
    version: field.identifier,
    overrides: z.record(field.identifier, z.json()),
    reason: field.note.optional(),
  }),
  { filedUnder: ({ methodology }) => [methodologyKey(methodology)] },
);
