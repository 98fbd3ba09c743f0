import { naming } from '@notchwatch/events';
import { z } from 'zod';
import { MATCH_KINDS } from './proposals.ts';

/** Bad news about a name that is not applied, because it may or may not be one that the subject holds. */
export const possibleMatchSchema = z.object({
  /** Of the obligor that is held. */
  key: z.string(),
  held: naming,
  rated: naming,
  kind: z.enum(MATCH_KINDS),
  evidence: z.string(),
  /** Of the subject's assets, where the obligor's roles have a size. */
  share: z.number().optional(),
  source: z.string(),
  /** Absent where only a watch was announced. */
  rating: z.string().optional(),
  notch: z.number().optional(),
  watch: z.string().optional(),
  date: z.string(),
});
export type PossibleMatch = z.infer<typeof possibleMatchSchema>;

/** Shares of the subject's assets, by how their ratings were found. Cash and unlisted borrowers are in none. */
export const coverageSchema = z.object({
  /** Reached by rating changes through an identifier. */
  byIdentifier: z.number(),
  /** Reached by rating changes through the name alone. */
  byName: z.number(),
  /** Rated only by what the subject's own reports print. */
  byReport: z.number(),
  /** Rated by what other funds print. Absent when nothing is. */
  byLearning: z.number().optional(),
  /** Given the sovereign's rating, or a fixed input of the methodology. */
  byDefault: z.number(),
  unrated: z.number(),
  /** The names that would raise it most: the unrated, and then those that no rating change has reached. */
  largestGaps: z.array(
    z.object({ key: z.string(), name: z.string(), share: z.number(), rated: z.boolean() }),
  ),
});
export type Coverage = z.infer<typeof coverageSchema>;

export const COVERAGE_LABELS = [
  ['byIdentifier', 'By identifier'],
  ['byName', 'By name'],
  ['byReport', 'In the report only'],
  ['byLearning', 'Learned from the book'],
  ['byDefault', 'By default'],
  ['unrated', 'Not at all'],
] as const;
