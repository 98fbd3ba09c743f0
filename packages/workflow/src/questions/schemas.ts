import { field } from '@notchwatch/events';
import {
  attributionSchema,
  forecastSchema,
  migrationSchema,
  MOST_NOTCHES,
  peerComparisonSchema,
  rankedObligorSchema,
  restorationSchema,
  stepSchema,
  weakestSchema,
  whatIfSchema,
} from '@notchwatch/analysis';
import { assessmentSchema } from '@notchwatch/methodologies';
import { z } from 'zod';
import { rowId } from '../fields.ts';

const heading = { subjectId: z.string(), name: z.string().nullable() };
const failures = z
  .array(z.object({ subjectId: z.string(), cause: z.string() }))
  .describe('subjects that could not be run');

const point = z.union([rowId, field.isoDate], "must be an assessment's id or a date");
export const whyQuery = z.object({
  from: point.optional().describe("an assessment's id, or a date; by default the last with another outcome"),
  to: point.optional().describe('by default the latest'),
  metric: field.identifier.optional().describe('the figure to rank the obligors on'),
});
const end = z.object({
  assessmentId: z.string(),
  date: z.string().describe('of its latest fact'),
  ...assessmentSchema.pick({ outcome: true, methodologyVersion: true, parameterVersion: true }).shape,
});
export const whyAnswer = z.object({ ...heading, from: end, to: end, ...attributionSchema.shape });
export type WhyJson = z.infer<typeof whyAnswer>;

export const whatIfBody = z
  .strictObject({
    subjectId: field.identifier.optional().describe('by default, every subject that the scenario reaches'),
    events: z.array(z.unknown()).max(10_000).default([]).describe('hypothetical events, applied first'),
    steps: z.array(stepSchema).max(20).default([]),
    detail: z
      .boolean()
      .default(false)
      .describe('add each assessment in full, and the events that the steps stand for'),
  })
  .refine(({ events, steps }) => events.length + steps.length > 0, 'needs at least one event or step');
export type WhatIfBody = z.input<typeof whatIfBody>;
export const whatIfAnswer = z.object({
  date: z.string().describe("today, or the latest event's date if that is later"),
  subjects: z
    .array(whatIfSchema.extend(heading))
    .describe('all that it reaches; first those whose outcome changes'),
  causes: z.array(z.object({ cause: z.string(), words: z.string(), reached: z.number() })),
  failures,
});
export type WhatIfJson = z.infer<typeof whatIfAnswer>;

export const weakestQuery = z.object({
  target: field
    .text(40)
    .optional()
    .describe('the outcome that sales should restore; by default the one it has drifted from'),
  months: z.coerce.number().int().min(0).max(24).default(3),
});
export const weakestAnswer = z.object({
  ...heading,
  ...assessmentSchema.pick({ status: true, outcome: true, missing: true }).shape,
  ...weakestSchema.shape,
  restoration: restorationSchema.optional(),
  monthEnds: z.array(forecastSchema),
});
export type WeakestJson = z.infer<typeof weakestAnswer>;

export const dependenceQuery = z.object({
  notches: z.coerce
    .number()
    .int()
    .min(1)
    .max(MOST_NOTCHES)
    .default(3)
    .describe('the downgrade that each obligor is given in turn'),
});
export const dependenceAnswer = z.object({
  notches: z.number(),
  obligors: z.array(rankedObligorSchema),
  subjects: z
    .array(z.object({ ...heading, ...weakestSchema.shape }))
    .describe('each with its smallest downgrade within `notches`'),
  failures,
});
export type DependenceJson = z.infer<typeof dependenceAnswer>;

export const bookQuery = z.object({
  asOf: field.isoDate,
  view: z
    .enum(['known', 'corrected'])
    .default('corrected')
    .describe('as known by the end of that day, or as corrected since'),
  subjectId: field.identifier.optional(),
});
const rated = z.object({
  trancheId: z.string(),
  outcome: z.string().nullable(),
  rating: z.string().optional(),
  monitor: field.watchDirection.optional(),
  withdrawn: z.boolean().optional(),
});
const bookLine = z.object({
  ...heading,
  ...assessmentSchema.pick({
    methodology: true,
    methodologyVersion: true,
    parameterVersion: true,
    status: true,
    asOf: true,
    outcome: true,
    metrics: true,
  }).shape,
  assessmentId: z.string().nullable().describe('null if it was worked out now, and is not stored'),
  ratings: z.array(rated),
  summary: z.string(),
});
export const bookAnswer = z.object({
  asOf: z.string(),
  view: bookQuery.shape.view.unwrap(),
  subjects: z.array(bookLine),
  failures,
});
export type BookJson = z.infer<typeof bookAnswer>;

export const verificationQuery = z.object({
  head: z
    .string()
    .regex(/^[0-9a-f]{64}$/, 'must be a hash of 64 hexadecimal digits')
    .optional()
    .describe('the head hash of an earlier verification, which must still be in the chain'),
});
const finding = z.object({ record: z.string(), subjectId: z.string().nullable(), problem: z.string() });
export type Finding = z.infer<typeof finding>;
export const verificationAnswer = z.object({
  passed: z.boolean(),
  checked: z.object({
    events: z.number(),
    assessments: z.number(),
    subjects: z.number(),
    auditEntries: z.number(),
    alerts: z.number().describe('those whose condition holds, whatever has been done about them'),
    reviews: z.number().describe('the open ones'),
  }),
  waitingCount: z
    .number()
    .describe('subjects that wait for a rescore or for their alerts, which were not compared with the facts'),
  waiting: z.array(z.string()).describe('the ids of the first 1,000'),
  failureCount: z.number(),
  failures: z.array(finding).describe('the first 1,000'),
  notRecomputedCount: z.number().describe('assessments of a methodology version that has been retired'),
  notRecomputed: z
    .array(z.object({ methodology: z.string(), version: z.string(), assessmentIds: z.array(z.string()) }))
    .describe('made under a version of the methodology that is no longer installed'),
  head: z.object({ position: z.number(), hash: z.string() }),
});
export type VerificationJson = z.infer<typeof verificationAnswer>;

const overrides = z
  .record(field.identifier, z.json())
  .describe('by parameter; one that is left out has its shipped value');
export const comparisonBody = z.strictObject({ overrides });
export const comparisonAnswer = z.object({
  methodology: z.string(),
  liveVersion: z.string(),
  differences: z.array(z.object({ name: z.string(), live: z.unknown(), candidate: z.unknown() })),
  migration: z.array(migrationSchema),
  subjects: whatIfAnswer.shape.subjects.describe('those whose outcome changes'),
  failures,
});
export type ComparisonJson = z.infer<typeof comparisonAnswer>;

export const adoptionBody = z.strictObject({
  version: field.identifier.describe('a name that has not been used for this methodology'),
  overrides,
  reason: field.note,
  effectiveDate: field.isoDate.optional().describe('today or later; by default today'),
});
export const adoptionSchema = z.object({
  version: z.string(),
  effectiveDate: z.string(),
  overrides: z.record(z.string(), z.unknown()),
  reason: z.string().optional(),
  live: z.boolean(),
});
export type AdoptionJson = z.infer<typeof adoptionSchema>;
export const adoptionAnswer = adoptionSchema.extend({
  traceId: z.string(),
  rescoring: z.number().describe('how many subjects'),
});
export type AdoptedJson = z.infer<typeof adoptionAnswer>;

export const peersQuery = z.object({
  among: z
    .enum(['originator', 'product'])
    .default('originator')
    .describe('deals of the same product and originator, if there are any; or all of the same product'),
});
export const peersAnswer = peerComparisonSchema;
export type PeersJson = z.infer<typeof peersAnswer>;
