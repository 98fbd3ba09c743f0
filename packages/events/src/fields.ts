import { WATCH_DIRECTIONS } from '@notchwatch/ratings';
import { z } from 'zod';

/** PostgreSQL text holds neither NUL nor half a surrogate pair. */
const STORABLE = /^[^\0\p{Surrogate}]*$/u;

export const text = (maxLength: number) =>
  z
    .string()
    .trim()
    .min(1, 'must not be empty')
    .max(maxLength)
    .regex(STORABLE, 'holds a character that is not text');

export const identifier = text(200);
export const name = text(500);
export const note = text(4000);

export const isoDate = z.iso
  .date('must be a real date, written YYYY-MM-DD')
  .refine((date) => date >= '1900-01-01', 'must be in 1900 or later');

const LARGEST_AMOUNT = 1e18;
export const signedAmount = z.number().min(-LARGEST_AMOUNT).max(LARGEST_AMOUNT);
export const amount = z.number().min(0).max(LARGEST_AMOUNT);
export const share = z.number().min(0).max(1, 'must be a fraction of 1, such as 0.95 for 95%');
export const country = z.string().regex(/^[A-Z]{2}$/, 'must be a two-letter country code, such as US');
export const currency = z.string().regex(/^[A-Z]{3}$/, 'must be a three-letter currency code, such as USD');
export const watchDirection = z.enum(WATCH_DIRECTIONS);

/** A rating as its source prints it, marks included. `agency` may also be "analyst" or "estimate". */
export const printedRating = z.strictObject({
  rating: text(100),
  agency: text(200).optional(),
  term: z.enum(['long', 'short']).optional(),
  watch: watchDirection.optional(),
});
export type PrintedRating = z.infer<typeof printedRating>;

export const printedRatings = z.array(printedRating).max(50);

/** What identifies an obligor besides its name. */
export const obligorIdentifiers = {
  obligorId: identifier.optional(),
  lei: identifier.optional(),
  cik: identifier.optional(),
};

/** An obligor as a report or a set of terms mentions it. */
export const party = z.strictObject({
  name,
  ...obligorIdentifiers,
  parent: name.optional(),
  country: country.optional(),
  ratings: printedRatings.optional(),
});
export type Party = z.infer<typeof party>;
