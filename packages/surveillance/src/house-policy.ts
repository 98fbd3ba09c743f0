import { compareText, field } from '@notchwatch/events';
import { findMethodology, METHODOLOGIES } from '@notchwatch/methodologies';
import { z } from 'zod';
import { DEFAULT_THRESHOLDS, thresholdsSchema, type Policy, type Thresholds } from './policy.ts';

export const THRESHOLD_NAMES = thresholdsSchema.keyof().options;

/** A feed of rating changes serves every subject, so it has stopped for all or for none. */
export const BOOK_WIDE: readonly (keyof Thresholds)[] = [
  'feedDays',
  'feedPaceDays',
  'feedSilenceFactor',
  'feedSilenceDays',
];

const someThresholds = thresholdsSchema.partial();

const overrides = someThresholds.superRefine((given, context) => {
  for (const name of BOOK_WIDE.filter((candidate) => candidate in given))
    context.addIssue({ code: 'custom', path: [name], message: 'can be set only for the whole book' });
});

/** What an admin writes. A section that is emptied in YAML reads as null. */
const policyDraft = z.strictObject({
  thresholds: someThresholds
    .superRefine((given, context) => {
      const { feedDays, feedPaceDays } = { ...DEFAULT_THRESHOLDS, ...given };
      if (feedDays <= feedPaceDays) return;
      const message = `cannot be more than feedPaceDays, ${feedPaceDays}, or no source would count as a feed`;
      context.addIssue({ code: 'custom', path: ['feedDays'], message });
    })
    .nullish()
    .describe('for the whole book; one that is left out takes its default'),
  methodologies: z
    .record(field.identifier, overrides)
    .superRefine((given, context) => {
      const message = `is not a methodology; use one of ${METHODOLOGIES.map(({ id }) => id).join(', ')}`;
      for (const id of Object.keys(given).filter((candidate) => !findMethodology(candidate)))
        context.addIssue({ code: 'custom', path: [id], message });
    })
    .nullish()
    .describe("by methodology's id: what differs from the whole book's"),
  subjects: z
    .record(field.identifier, overrides)
    .nullish()
    .describe("by subject's id: what differs from its methodology's"),
});
export type PolicyDraft = z.infer<typeof policyDraft>;

/** A draft, with what printing adds to it. */
export const policyFile = policyDraft.extend({
  version: z.int().min(0).optional().describe('as printed; it is not used'),
  basedOn: z.int().min(0).optional().describe('adoption is refused unless this version is in force'),
});

export const housePolicySchema = z.object({
  version: z.int().describe('counts the adoptions; the defaults are version 0'),
  thresholds: thresholdsSchema,
  methodologies: z.record(z.string(), someThresholds),
  subjects: z.record(z.string(), someThresholds),
});
export type HousePolicy = z.infer<typeof housePolicySchema>;

export const housePolicyOf = (version: number, draft: PolicyDraft = {}): HousePolicy => ({
  version,
  thresholds: { ...DEFAULT_THRESHOLDS, ...draft.thresholds },
  methodologies: draft.methodologies ?? {},
  subjects: draft.subjects ?? {},
});

/** Ids are users' text, so "constructor" must not find what every object inherits. */
const overridesOf = (byId: HousePolicy['subjects'], id: string | null | undefined): Partial<Thresholds> =>
  id && Object.hasOwn(byId, id) ? (byId[id] ?? {}) : {};

/** A subject's own overrides come first, then its methodology's, then the whole book's thresholds. */
export const policyFor = (
  { version, thresholds, methodologies, subjects }: HousePolicy,
  subjectId: string,
  methodology: string | null | undefined,
): Policy => ({
  version,
  ...thresholds,
  ...overridesOf(methodologies, methodology),
  ...overridesOf(subjects, subjectId),
});

export const policyDifference = z.object({
  methodology: z.string().optional(),
  subjectId: z.string().optional(),
  name: z.string(),
  live: z.number().nullable().describe('null where there is no override'),
  candidate: z.number().nullable(),
});
export type PolicyDifference = z.infer<typeof policyDifference>;

export function policyDifferences(live: HousePolicy, candidate: HousePolicy): PolicyDifference[] {
  const between = (was: Partial<Thresholds>, is: Partial<Thresholds>, scope = {}) =>
    THRESHOLD_NAMES.filter((name) => was[name] !== is[name]).map((name) => ({
      ...scope,
      name,
      live: was[name] ?? null,
      candidate: is[name] ?? null,
    }));
  const within = (section: 'methodologies' | 'subjects', key: string) =>
    Object.keys({ ...live[section], ...candidate[section] })
      .sort(compareText)
      .flatMap((id) =>
        between(overridesOf(live[section], id), overridesOf(candidate[section], id), { [key]: id }),
      );
  return [
    ...between(live.thresholds, candidate.thresholds),
    ...within('methodologies', 'methodology'),
    ...within('subjects', 'subjectId'),
  ];
}
