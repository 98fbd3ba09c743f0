import { z } from 'zod';

/** "called" is the base case with the clean-up call exercised. */
export const CASH_FLOW_SCENARIOS = ['base', 'break-even', 'called'] as const;

/** Amounts are in the deal's currency. The first figures are the tranche's, and those from `poolBalance` on the deal's. */
const month = z.object({
  month: z.number(),
  date: z.string(),
  opening: z.number(),
  interest: z.number(),
  principal: z.number(),
  closing: z.number(),
  interestArrears: z.number(),
  poolBalance: z.number().describe('performing, at the start of the month'),
  poolInterest: z.number(),
  poolPrincipal: z.number(),
  defaults: z.number(),
  recoveries: z.number(),
  purchases: z.number(),
  fees: z.number(),
  released: z.number().describe('to the residual'),
  reserve: z.number(),
  liquidityDrawn: z.number(),
  breached: z.string().describe('the breached triggers that change the waterfall'),
});
export type CashFlowMonth = z.infer<typeof month>;

const projection = z.object({
  trancheId: z.string(),
  scenario: z.enum(CASH_FLOW_SCENARIOS),
  rating: z.string().nullable().describe('whose stresses the break-even is under'),
  defaultRate: z.number(),
  defaultTiming: z.enum(['base', 'early', 'late']),
  prepaymentRate: z.number(),
  rateShift: z.number(),
  setAside: z.number().describe('for risks outside the pool, such as commingling'),
  paidInFull: z.boolean(),
  repaidOn: z.string().nullable(),
  unpaid: z.number().describe('principal and interest, at the end'),
  averageLifeYears: z.number().nullable(),
  months: z.array(month),
});
export type CashFlowProjection = z.infer<typeof projection>;

export const cashFlowsSchema = z.object({
  asOf: z.string(),
  notes: z.array(z.string()),
  projections: z.array(projection),
});
export type CashFlows = z.infer<typeof cashFlowsSchema>;
