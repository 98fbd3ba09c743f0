import { field } from '@notchwatch/events';
import { z } from 'zod';
import { coverageSchema, possibleMatchSchema } from '../credit/identity-schemas.ts';
import type { Breakdown } from './breakdown.ts';
import type { CashFlows } from './cash-flows.ts';

/** How a figure is shown. A share is a fraction of 1. */
const unit = z.enum(['text', 'number', 'share', 'days', 'amount', 'ratio', 'nav']);
export type Unit = z.infer<typeof unit>;

const cell = z.union([z.string(), z.number(), z.null()]);
export type Cell = z.infer<typeof cell>;

/** One step of the explanation, as a table that the CLI, the console and the review pack can all print. */
const section = z.object({
  id: z.string(),
  title: z.string(),
  /** Where the publication states the rule, such as "Exhibit 4". */
  reference: z.string().optional(),
  note: z.string().optional(),
  columns: z.array(z.object({ key: z.string(), label: z.string(), unit })),
  /** A row's own `unit` field, if it has one, overrides the unit of its "number" columns. */
  rows: z.array(z.record(z.string(), cell)),
});
export type Section = z.infer<typeof section>;

export const columns = (
  ...specs: (readonly [key: string, label: string, unit?: Unit])[]
): Section['columns'] => specs.map(([key, label, shown = 'text']) => ({ key, label, unit: shown }));

const headroom = z.object({
  metric: z.string(),
  label: z.string(),
  trancheId: z.string().optional(),
  unit,
  value: z.number(),
  /** The next threshold on the worse side; null when the metric is already in its worst band. */
  threshold: z.number().nullable(),
  /** How far the metric can worsen before it gets there. */
  distance: z.number().nullable(),
  /** The part of the way to the threshold that is left, from 0 to 1: comparable between metrics. */
  margin: z.number().nullable(),
  /** The outcome just past the threshold, with all else unchanged. */
  outcomeIfCrossed: z.string().nullable(),
});
export type Headroom = z.infer<typeof headroom>;

/** The alert that a warning calls for. A warning with no concern only informs. */
export const CONCERNS = [
  'data-quality',
  'policy-breach',
  'gate-risk',
  'performance',
  'covenant-breach',
  'significant-change',
] as const;
export type Concern = (typeof CONCERNS)[number];

const warning = z.object({
  code: z.string(),
  message: z.string(),
  concern: z.enum(CONCERNS).optional(),
  /** How far it has gone, in its own measure. When this grows, an alert that someone has dealt with reopens. */
  extent: z.number().optional(),
  /** Set when the matter is serious enough to recommend placing the rating on Monitor. */
  monitor: field.watchDirection.optional(),
  /** Its concern and Monitor apply only while the subject has this assigned rating, which methodologies do not see. */
  ifRated: z.string().optional(),
  /** Set when it is about information that is missing, and that `bestCaseOutcome` takes at its best. */
  gap: z.literal(true).optional(),
  /** Set when the report may be only a part of the whole, or in mixed units, so that its outcome is no good news. */
  suspect: z.literal(true).optional(),
});
export type Warning = z.infer<typeof warning>;

const exposure = z.object({
  /** `Obligor.key` in the credit book. */
  key: z.string(),
  name: z.string(),
  lei: z.string().optional(),
  family: z.string().optional(),
  country: z.string().optional(),
  industry: z.string().optional(),
  /** "issuer", "guarantor", "servicer", "sponsor" and so on. */
  role: z.string(),
  amount: z.number(),
  /** Of the subject's assets; 0 for a party that matters through its role alone. */
  share: z.number(),
  /** The rating that the assessment used; null if it had none. */
  rating: z.string().nullable(),
  watch: field.watchDirection.optional(),
  /** When that rating was last announced or printed, if not in the latest report. */
  confirmedOn: z.string().optional(),
  /** Names an announcement, and the later print that it stands over. */
  stalePrint: z.string().optional(),
  /** Its ratings that were learned from the book, each with the fund, date and file of the report that printed it. */
  learned: z
    .array(
      z.object({
        rating: z.string(),
        share: z.number(),
        fund: z.string(),
        date: z.string(),
        file: z.string().optional(),
      }),
    )
    .optional(),
});
export type Exposure = z.infer<typeof exposure>;

const metrics = z.record(z.string(), z.union([cell, z.boolean(), z.record(z.string(), cell)]));

const tranche = z.object({
  trancheId: z.string(),
  name: z.string().optional(),
  /** The identifier under which funds hold it. */
  securityId: z.string().optional(),
  outcome: z.string().nullable(),
  shortTermOutcome: z.string().optional(),
  repaid: z.boolean().optional(),
  metrics,
});
export type TrancheResult = z.infer<typeof tranche>;

const result = z.object({
  /**
   * "insufficient-data" and "refused" name their causes in `missing`. Refused facts contradict each other,
   * and under surveillance the subject is scored on its last good facts.
   */
  status: z.enum(['scored', 'insufficient-data', 'refused', 'closed']),
  /** The date of the report that was scored. */
  asOf: z.string().nullable(),
  /** For a deal, that of its most senior outstanding tranche. */
  outcome: z.string().nullable(),
  /** For ABCP: the outcome on the short-term scale. */
  shortTermOutcome: z.string().optional(),
  preliminary: z.boolean().optional(),
  missing: z.array(z.string()).optional(),
  /** The outcome if all missing information turned out well, where that differs. */
  bestCaseOutcome: z.string().optional(),
  /** A rating that the methodology calls for outside its scorecard, as on a redemption gate. */
  recommendation: z.object({ rating: z.string(), reason: z.string() }).optional(),
  metrics,
  tranches: z.array(tranche).optional(),
  headroom: z.array(headroom),
  /** Largest first. */
  exposures: z.array(exposure),
  explanation: z.object({ summary: z.string(), sections: z.array(section) }),
  warnings: z.array(warning),
  seed: z.number().optional(),
});
/** What a methodology returns. */
export type MethodologyResult = z.infer<typeof result> & {
  /** Works out a pool's projected cash flows. It is called on request, and is no part of an assessment. */
  readonly cashFlows?: () => CashFlows;
  /** Lays out what each holding or loan adds to the figures. It too is called on request, and not stored. */
  readonly breakdown?: () => Breakdown;
};

/** What a one-notch move, in the direction of an obligor's watch, would do. */
const watchScenario = z.object({
  key: z.string(),
  name: z.string(),
  share: z.number(),
  direction: field.watchDirection,
  /** By tranche; the subject's own outcome is under "". */
  outcomes: z.record(z.string(), z.string().nullable()),
});
export type WatchScenario = z.infer<typeof watchScenario>;

/** The default or fall of a party that the subject's facts name, whether or not the scorecard uses that rating. */
export const partyFallSchema = z.object({
  key: z.string(),
  name: z.string(),
  /** A role with no `share` matters whatever its size. */
  roles: z.array(z.object({ role: z.string(), amount: z.number().optional(), share: z.number().optional() })),
  kind: z.enum(['default', 'below-investment-grade', 'notches']),
  /** Whose rating it is. Absent where a report marks the party as in default. */
  source: z.string().optional(),
  from: z.string().optional(),
  to: z.string().optional(),
  /** Where it stands on the common scale. */
  notch: z.number(),
  date: z.string(),
});
export type PartyFall = z.infer<typeof partyFallSchema>;

export const assessmentSchema = z.object({
  subjectId: z.string(),
  methodology: z.string(),
  methodologyVersion: z.string(),
  parameterVersion: z.string(),
  ...result.shape,
  /** A deadline that has come since the report, such as the day after a legal maturity, or the expiry of a learned rating. */
  reached: z.string().optional(),
  watchScenarios: z.array(watchScenario),
  /** By tranche, the outcomes if all that is unrated turned out well, where they differ. */
  bestCaseOutcomes: z.record(z.string(), z.string().nullable()).optional(),
  /** The keys of parties that the report before named, and that the latest leaves out of something that it still lists. */
  omittedParties: z.array(z.string()).optional(),
  /** Worst first. */
  partyFalls: z.array(partyFallSchema).optional(),
  possibleMatches: z.array(possibleMatchSchema).optional(),
  coverage: coverageSchema.optional(),
  /** Whose ratings its parties have: agencies, and "unattributed" for plain letters. */
  ratingSources: z.array(z.string()).optional(),
  /** The parameters that this run used which are ours or the user's, and not the agency's. */
  assumedParameters: z.array(z.string()),
});
export type Assessment = z.infer<typeof assessmentSchema>;

/** Outcomes by tranche. A subject with no tranches has its own under "". */
export type Outcomes = Record<string, string | null>;

export function outcomesOf({ outcome, tranches }: Pick<MethodologyResult, 'outcome' | 'tranches'>): Outcomes {
  if (!tranches?.length) return { '': outcome };
  return Object.fromEntries(
    tranches.filter(({ repaid }) => !repaid).map((item) => [item.trancheId, item.outcome]),
  );
}

/** A result with no outcome, which says why. */
export function unscored(
  status: Exclude<MethodologyResult['status'], 'scored'>,
  asOf: string | null,
  causes: string[],
): MethodologyResult {
  return {
    status,
    asOf,
    outcome: null,
    missing: status === 'closed' ? undefined : causes,
    metrics: {},
    headroom: [],
    exposures: [],
    explanation: { summary: causes.join(' '), sections: [] },
    warnings: [],
  };
}
