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

const reportSize = z.object({
  date: z.string(),
  source: z.string(),
  /** Of its holdings, loans, properties or borrowings. */
  count: z.number().optional(),
  total: z.number().optional(),
});

const reportPreview = reportSize.extend({
  type: z.string(),
  previous: reportSize.optional().describe('the report of the date before'),
  replaces: reportSize.optional().describe('the report of the same date that is in force now'),
  outrankedBy: reportSize.optional().describe('a report of the same date that would be in force instead'),
});
export type ReportPreview = z.infer<typeof reportPreview>;

const outcome = z
  .object({
    status: z.string(),
    outcome: z.string().nullable(),
    outcomes: z.record(z.string(), z.string().nullable()).describe('by tranche; "" is the subject itself'),
  })
  .nullable();

const subjectPreview = z.object({
  subjectId: z.string(),
  name: z.string().nullable(),
  isNew: z.boolean(),
  reports: z.array(reportPreview),
  before: outcome,
  after: outcome,
  unscored: z.string().optional().describe('why its methodology would refuse the new facts'),
  alerts: z.array(
    z.object({
      would: z.enum(['open', 'worsen', 'clear']),
      id: z.string().optional(),
      kind: z.string(),
      severity: z.string(),
      summary: z.string(),
      recommendedRating: z.string().optional(),
    }),
  ),
});
export type SubjectPreview = z.infer<typeof subjectPreview>;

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
  /** Give it to undo the load. */
  loadId: z.string().optional(),
  /** Of the repeats, how many were put back in force, and how many were left replaced or retracted. */
  restored: z.number(),
  notInForce: z.number(),
  /** Of a dry run: what storing would do. `subjects` is only for a sender who may read the book. */
  preview: z
    .object({
      stored: z.number(),
      repeated: z.number(),
      restored: z.number(),
      subjects: z.array(subjectPreview).optional(),
    })
    .optional(),
});
export type Receipt = z.infer<typeof receiptSchema>;
