import { z } from 'zod';
import * as field from '../fields.ts';
import type { Mention } from '../obligors/keys.ts';
import { positiveAmount } from './fields.ts';

const ROUNDING = 0.001;

const tenant = field.party.extend({
  /** Of the property's rent. */
  share: field.share,
  leaseEnd: field.isoDate.optional(),
});

export const property = z.strictObject({
  name: field.name,
  /** Stabilised, for a year. */
  netCashFlow: positiveAmount,
  capRate: field.share.gt(0, 'must be above 0'),
  /** The usual cash flow of each month from January, on any scale. */
  seasonality: z.array(positiveAmount).length(12, 'must hold twelve months').optional(),
  tenants: z
    .array(tenant)
    .max(200)
    .refine(
      (all) => all.reduce((sum, { share }) => sum + share, 0) <= 1 + ROUNDING,
      'have shares that add up to more than 1',
    )
    .optional(),
});
export type DealProperty = z.infer<typeof property>;

/** Each lease, with its share of all the properties' stabilised cash flow. */
export function leasesOf(properties: readonly DealProperty[]) {
  const whole = properties.reduce((sum, { netCashFlow }) => sum + netCashFlow, 0);
  return properties.flatMap(({ name, netCashFlow, tenants = [] }) =>
    tenants.map(({ share, leaseEnd, ...party }) => ({
      party,
      property: name,
      leaseEnd,
      share: (share * netCashFlow) / whole,
    })),
  );
}

export const tenantMentions = (properties: readonly DealProperty[] = []): Mention[] =>
  leasesOf(properties).map((lease) => ({
    ...lease.party,
    role: 'tenant',
    through: lease.property,
    share: lease.share,
  }));
