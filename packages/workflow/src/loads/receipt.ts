import { PROBLEM_CODES } from '@notchwatch/events';
import { z } from 'zod';
import { nameMatchesSchema } from './name-matches.ts';

const problemSchema = z.object({
  severity: z.enum(['error', 'warning']),
  code: z.enum(PROBLEM_CODES).optional(),
  message: z.string(),
  file: z.string().optional(),
  row: z.number().optional(),
  column: z.string().optional(),
});

const fileReport = z.object({
  file: z.string(),
  format: z.string(),
  /** Nothing of a refused file is stored. */
  refused: z.boolean(),
  /** How many events of each type it holds. */
  events: z.record(z.string(), z.number()),
  subjects: z.array(z.string()),
  rows: z.object({ read: z.number(), skipped: z.number(), refused: z.number() }),
  layout: z.record(z.string(), z.string()),
  checks: z.array(
    z.object({ label: z.string(), stated: z.number(), computed: z.number(), agrees: z.boolean() }),
  ),
  problems: z.array(problemSchema),
});
export type FileReport = z.infer<typeof fileReport>;

/** The answer to an ingestion. What it counts as stored has been committed. */
export const receiptSchema = z.object({
  /** Follows these events through the logs to their alerts. */
  traceId: z.string(),
  /** False when a refusal kept everything out. */
  accepted: z.boolean(),
  /** When it is not accepted, as with any other error. */
  error: z.string().optional(),
  code: z.literal('input-refused').optional(),
  stored: z.number(),
  repeated: z.number(),
  /** The subjects that the new events made stale. */
  subjects: z.array(z.string()),
  files: z.array(fileReport),
  /** After waiting: how many of the names in its rating changes the book holds. */
  names: nameMatchesSchema.optional(),
  /** After waiting: the subjects that the new facts left unscorable, and why. */
  unscored: z.array(z.object({ subjectId: z.string(), cause: z.string() })),
});
export type Receipt = z.infer<typeof receiptSchema>;
