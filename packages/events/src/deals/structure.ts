import { z } from 'zod';
import * as field from '../fields.ts';
import { letterRating, MAX_TERM_MONTHS, positiveAmount, type Refuse } from './fields.ts';

const flag = z.boolean().optional();

export const TRIGGER_METRICS = [
  'cumulative-default-rate',
  'delinquency-rate',
  'overcollateralisation',
  'cash-reserve',
  'ltv',
  'dscr',
  'default-rate',
  'excess-spread-rate',
  'interest-coverage',
  'principal-coverage',
] as const;

/** A new limit, from a date or from an age in months since closing. */
const step = z.strictObject({
  from: field.isoDate.optional(),
  fromMonth: z.int().min(1).max(MAX_TERM_MONTHS).optional(),
  limit: field.amount,
});

export const trigger = z.strictObject({
  name: field.name.optional(),
  metric: z.enum(TRIGGER_METRICS),
  /** A ceiling for defaults, delinquency and LTV; a floor for the others. It holds until the schedule's first step. */
  limit: field.amount,
  schedule: z.array(step).max(MAX_TERM_MONTHS).optional(),
  /** Coverage is of this tranche and all that ranks with or above it; of every rated tranche when absent. */
  trancheId: field.identifier.optional(),
  /** For delinquency; 30 when absent. */
  daysPastDue: z.literal([30, 60, 90]).optional(),
  /** The mean of this many reports is tested. */
  averagePeriods: z.int().min(1).max(36).optional(),
  /** It may fail this many reports in a row before it is breached. */
  gracePeriods: z.int().min(0).max(36).optional(),
  /** A breach ends once it has been met in this many reports in a row; 1 when absent. */
  curePeriods: z.int().min(1).max(36).optional(),
  irreversible: flag,
  /** Earlier reports are not tested, as after a waiver. */
  testedFrom: field.isoDate.optional(),
  /** How principal is paid while it is breached. */
  switchesTo: z.enum(['sequential', 'fast-pay']).optional(),
  /** While it is breached, the classes below `trancheId` get no interest, and all cash repays the notes in order. */
  divertsInterest: flag,
  /** Early amortisation: a breach ends the revolving period for good. */
  endsRevolving: flag,
});
export type Trigger = z.infer<typeof trigger>;

/** Until this date, principal buys new loans and does not repay the notes. */
export const revolving = z.strictObject({ until: field.isoDate });

/** The notes may be redeemed once the pool is down to this share of its original balance. */
export const cleanUpCall = z.strictObject({ poolFactor: field.share.gt(0, 'must be above 0') });

export const liquidityFacility = z.strictObject({
  provider: field.party,
  limit: positiveAmount,
  /** On what is drawn. */
  rate: field.share.optional(),
  expires: field.isoDate.optional(),
  /** It also repays notes that mature before the loans do, as it does for ABCP. */
  coversPrincipal: flag,
  /** Below this rating the provider must fund the facility in cash or be replaced. */
  ratingTrigger: letterRating.optional(),
  collateralPosted: flag,
});

export const interestRate = z.number().min(-0.1).max(1, 'must be a fraction of 1, such as 0.02 for 2%');

const BY_CLASS: readonly Trigger['metric'][] = [
  'overcollateralisation',
  'principal-coverage',
  'interest-coverage',
];

interface Context {
  readonly trancheIds: readonly string[];
  readonly revolves: boolean;
}

export function checkTrigger(terms: Trigger, { trancheIds, revolves }: Context, refuse: Refuse): void {
  const { metric, trancheId, schedule = [] } = terms;
  const checkLimit = (limit: number, ...path: (string | number)[]) => {
    if (metric.endsWith('-rate') && limit > 1)
      refuse([...path, 'limit'], 'must be a fraction of 1, such as 0.05 for 5%');
    if (metric === 'principal-coverage' && limit > 10)
      refuse([...path, 'limit'], 'must be a ratio, such as 1.2 for 120%');
  };
  checkLimit(terms.limit);
  schedule.forEach(({ from, fromMonth, limit }, index) => {
    checkLimit(limit, 'schedule', index);
    const before = schedule[index - 1];
    if ((from === undefined) === (fromMonth === undefined))
      refuse(['schedule', index], 'needs either from or fromMonth');
    else if (before && (before.from === undefined) !== (from === undefined))
      refuse(['schedule', index], 'must go by date or by age, as the step before it does');
    else if (before && (from ? from <= (before.from ?? '') : (fromMonth ?? 0) <= (before.fromMonth ?? 0)))
      refuse(['schedule', index], 'must be later than the step before it');
  });
  if (trancheId !== undefined && !BY_CLASS.includes(metric))
    refuse(['trancheId'], `goes only with ${BY_CLASS.join(', ')}`);
  else if (trancheId !== undefined && !trancheIds.includes(trancheId))
    refuse(['trancheId'], `"${trancheId}" is not in tranches`);
  if (terms.daysPastDue && metric !== 'delinquency-rate')
    refuse(['daysPastDue'], 'goes only with delinquency-rate');
  if (terms.irreversible && terms.curePeriods) refuse(['curePeriods'], 'cannot go with irreversible');
  if (terms.divertsInterest && trancheId === undefined)
    refuse(['trancheId'], 'is needed to say whose interest is diverted');
  if (terms.endsRevolving && !revolves) refuse(['endsRevolving'], 'needs a revolving period in the terms');
}
