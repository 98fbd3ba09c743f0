import { z } from 'zod';
import { defineEvent } from '../define-event.ts';
import * as field from '../fields.ts';
import { inRole } from '../obligors/keys.ts';
import { reitSubject } from './subject.ts';

const sponsor = field.party.extend({
  /** Its share of the asset management company. */
  stake: field.share.optional(),
});

const ROUNDING = 0.001;

const profile = z.strictObject({
  ...reitSubject,
  name: field.name.optional(),
  sponsors: z
    .array(sponsor)
    .max(20)
    .refine(
      (all) => all.reduce((sum, { stake = 0 }) => sum + stake, 0) <= 1 + ROUNDING,
      'have stakes that add up to more than 1',
    )
    .optional(),
  /** The engineers' figure for the whole portfolio, which allows for its regional spread. */
  portfolioPml: field.share.nullable().optional(),
  /** The top of the REIT's own target range, restated as a substantive LTV. */
  ltvCeiling: field.share.nullable().optional(),
  /** Above 1 for a REIT that distributes more than it earns. */
  payoutRatio: z.number().gt(0.9, 'must be above 0.9: a J-REIT pays out over 90%').max(2).optional(),
  /** Restating them replaces them all. */
  covenants: z
    .strictObject({
      maxSubstantiveLtv: field.share.positive().optional(),
      /** Debt over total assets at book value. */
      maxBookLtv: field.share.positive().optional(),
      minInterestCover: z.number().positive().max(100).optional(),
      maxSecuredShare: field.share.optional(),
    })
    .optional(),
});
export type ReitProfile = z.infer<typeof profile>;

/** Each field stands until a later profile restates it. */
export const reitDescribed = defineEvent('reit.described', profile, {
  founding: true,
  partial: true,
  mentions: ({ sponsors = [] }) => inRole('sponsor', ...sponsors),
});
