import { z } from 'zod';
import { defineEvent } from '../define-event.ts';
import * as field from '../fields.ts';
import { letterRating } from './fields.ts';

const multiplier = z.number().gt(0, 'must be above 0').max(100);
const addOn = z.number().min(0).max(10);

const adjustments = z.strictObject({
  subjectId: field.identifier,
  reason: field.note,
  by: field.name.optional(),
  /** Corrects the source of the PDs. It is part of the base case that performance is measured against. */
  pdAdjustment: multiplier.optional(),
  /** Multiplies the defaults still to come, after re-basing: a view on the economy, or a what-if. */
  defaultMultiplier: multiplier.optional(),
  /** False keeps the base case as it is, whatever the reports show. */
  rebase: z.boolean().optional(),
  /** The dates of servicer reports that fail their checks and are right all the same. Each event adds to those before. */
  acceptedReports: z.array(field.isoDate).max(1000).optional(),
  /** Added to every stress multiple. The first four replace what R&I's tests of the tape give. */
  stressAddOns: z
    .partialRecord(z.enum(['region', 'industry', 'mainBank', 'refinance', 'other']), addOn)
    .optional(),
  /** Taken off every stress multiple, for a pool that is unusually well spread. */
  diversificationCredit: z.number().min(0).max(2).optional(),
  /** Taken off the value of real estate, for its market, quality, management or tenants. */
  valueHaircut: field.share.lt(1, 'must be below 1').optional(),
  /** Notches down for what the figures do not show. */
  qualitativeNotches: z.int().min(0).max(20).optional(),
  /** By tranche, for a product whose model is in another publication. */
  quantitativeResults: z.record(field.identifier, letterRating).optional(),
  /** The best rating that market risk allows. Null lifts the cap. */
  marketRiskCap: z
    .union([letterRating, z.literal('unratable')], 'must be a long-term rating in letters, or "unratable"')
    .nullable()
    .optional(),
  notchesAboveSovereign: z.int().min(0).max(20).optional(),
  countryCeiling: letterRating.nullable().optional(),
});
export type DealAdjustments = z.infer<typeof adjustments>;

/** The analyst's judgements. Each field stands until a later event restates it. */
export const dealAdjusted = defineEvent('deal.adjusted', adjustments);
