import { field, holding, type DomainEvent } from '@notchwatch/events';
import { z } from 'zod';

export const MOST_NOTCHES = 20;
const notches = z.int().min(-MOST_NOTCHES).max(MOST_NOTCHES).refine(Boolean, 'must not be 0');
const properShare = field.share.gt(0, 'must be above 0').lt(1, 'must be below 1, such as 0.2 for 20%');

const given = (...values: unknown[]) => values.filter((value) => value !== undefined).length;

const sale = z
  .strictObject({
    issuer: field.name.optional(),
    securityId: field.identifier.optional(),
    line: z.int().min(1).optional().describe("the holding's place in the latest report, from 1"),
    amount: field.amount.gt(0, 'must be above 0').optional().describe('market value; all of it when absent'),
  })
  .refine(
    ({ issuer, securityId, line }) => given(issuer, securityId, line) === 1,
    'needs one of issuer, securityId and line',
  );
export type Sale = z.infer<typeof sale>;

const purchase = holding.refine(
  ({ issuer, marketValue }) => issuer && marketValue > 0,
  'needs an issuer, and a marketValue above 0',
);

/** A named hypothesis. Those with a `subjectId` reach that subject alone. */
export const stepSchema = z.discriminatedUnion('kind', [
  z.strictObject({
    kind: z.literal('downgrade'),
    scope: z.enum(['obligor', 'family', 'country', 'industry']).default('obligor'),
    name: field.name.describe('for a country, its name or two-letter code'),
    notches: notches.default(1).describe('a negative number upgrades'),
  }),
  z.strictObject({ kind: z.literal('resolve-monitors'), notches: notches.positive().default(1) }),
  z.strictObject({
    kind: z.literal('redeem'),
    subjectId: field.identifier.optional(),
    share: properShare,
    paidFrom: z.enum(['shortest', 'pro-rata']).default('shortest'),
  }),
  z.strictObject({
    kind: z.literal('raise-defaults'),
    subjectId: field.identifier.optional(),
    multiplier: z.number().gt(0, 'must be above 0').max(100),
  }),
  z.strictObject({
    kind: z.literal('cut-rents'),
    subjectId: field.identifier.optional(),
    share: properShare,
  }),
  z
    .strictObject({
      kind: z.literal('trade'),
      subjectId: field.identifier.optional(),
      sell: z.array(sale).max(1000).default([]),
      buy: z.array(purchase).max(1000).default([]),
    })
    .refine(({ sell, buy }) => sell.length + buy.length > 0, 'needs something to sell or to buy'),
]);
export type Step = z.infer<typeof stepSchema>;
export type StepInput = z.input<typeof stepSchema>;
export type StepOf<Kind extends Step['kind']> = Extract<Step, { kind: Kind }>;

/** The events are applied first, and then the steps in order. */
export interface Scenario {
  readonly events: readonly DomainEvent[];
  readonly steps: readonly Step[];
}

/** A question that cannot be answered as it was put. Its message is for whoever asked. */
export class Unanswerable extends Error {}
