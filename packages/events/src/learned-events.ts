import { z } from 'zod';
import { defineEvent } from './define-event.ts';
import * as field from './fields.ts';
import { digest } from './digest.ts';
import { naming, type Naming } from './obligors/decisions.ts';
import { obligorKeys, type Key } from './obligors/keys.ts';
import { readName } from './obligors/names.ts';

/** The classes in which a print can speak for its obligor. */
const LEARNED_CLASSES = ['senior-unsecured', 'deposit', 'subordinated'] as const;
export type LearnedClass = (typeof LEARNED_CLASSES)[number];

const sharedPrint = z.strictObject({
  ratingClass: z.enum(LEARNED_CLASSES),
  ...field.printedRating.shape,
  /** What the same fund printed before, where that was another rating. */
  previous: z.strictObject({ rating: field.text(100), date: field.isoDate }).optional(),
  /** Set where the fund had printed no such rating for the obligor, and this one can show that it has fallen. */
  isNew: z.boolean().optional(),
  /** The first fund on record to print it, and the file that its report came in. */
  fund: field.identifier,
  file: z.string().optional(),
});
export type SharedPrint = z.infer<typeof sharedPrint>;

/** The same for names that differ only in case and punctuation, beside the same identifiers. */
export function namingKey(obligor: Naming): Key {
  const [, ...identifiers] = obligorKeys(obligor);
  return `printed:${digest([readName(obligor.name).spelling, ...identifiers].join('\n'))}`;
}

/**
 * Each distinct rating that the book's funds printed for an obligor on one date, however many of them printed it.
 * A higher revision replaces it, and one with no prints takes it away.
 */
export const ratingsPrinted = defineEvent(
  'ratings.printed',
  z.strictObject({
    obligor: naming,
    prints: z.array(sharedPrint),
    expiresOn: field.isoDate,
    /** From when it no longer holds down later prints that are higher. */
    lapsesOn: field.isoDate,
  }),
  {
    derived: true,
    filedUnder: ({ obligor }) => [...obligorKeys(obligor), namingKey(obligor)],
  },
);
