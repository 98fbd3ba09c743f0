import { z } from 'zod';
import * as field from './fields.ts';
import type { Mention, RatedAs } from './obligors/keys.ts';
import { isUsAgency } from './obligors/sovereigns.ts';
import { issuerName } from './obligors/unnamed-governments.ts';

export const INSTRUMENT_TYPES = [
  'cash',
  'call-account',
  'deposit',
  'government',
  'agency',
  'supranational',
  'municipal',
  'commercial-paper',
  'abcp',
  'vrdn',
  'repo',
  'bond',
  'loan',
  'asset-backed',
  'fund-share',
  'derivative',
  'equity',
  'other',
] as const;
export type InstrumentType = (typeof INSTRUMENT_TYPES)[number];

/** A guarantee, a right to put the security back, or another enhancement. */
const support = z.strictObject({
  role: z.enum(['guarantee', 'demand-feature', 'enhancement']),
  provider: field.party,
  /** The part of the security that it covers; all of it when absent. */
  share: field.share.optional(),
  conditional: z.boolean().optional(),
});

const collateral = z.strictObject({
  type: z.enum(['government', 'agency', 'cash', 'other']),
  issuer: field.party.optional(),
  value: field.amount.optional(),
});

/** For a derivative the holding's issuer is the counterparty, and its market value the net value of the legs. */
const derivative = z.strictObject({
  type: z.enum(['swap', 'forward-purchase', 'protection-sold', 'protection-bought', 'other']),
  notional: field.amount.optional(),
  reference: field.party.optional(),
  /** The position that bought protection covers. */
  hedgedSecurityId: field.identifier.optional(),
  postedCollateral: field.amount.optional(),
  nextSettlementDate: field.isoDate.optional(),
});

export const holding = z.strictObject({
  securityId: field.identifier.optional(),
  isin: field.identifier.optional(),
  description: field.name.optional(),
  /** Only cash may lack one. For a repo, the counterparty. */
  issuer: field.name.optional(),
  ...field.obligorIdentifiers,
  parent: field.name.optional(),
  country: field.country.optional(),
  industry: field.name.optional(),
  instrumentType: z.enum(INSTRUMENT_TYPES),
  /** They count as of the report's date. */
  ratings: field.printedRatings.optional(),
  /** Set when the security is not rated as the issuer's senior unsecured debt. */
  basis: z.enum(['covered', 'guaranteed', 'subordinated', 'structured']).optional(),
  defaulted: z.boolean().optional(),
  /** In the fund's currency. */
  marketValue: field.signedAmount,
  parValue: field.signedAmount.optional(),
  /** The currency that the security is issued in. */
  currency: field.currency.optional(),
  maturityDate: field.isoDate.optional(),
  resetDate: field.isoDate.optional(),
  /** When the fund can have its principal back on demand, if before maturity. */
  demandDate: field.isoDate.optional(),
  purchaseDate: field.isoDate.optional(),
  /** Whether it counts as weekly liquidity under the fund's regime, where the report says. */
  weeklyLiquid: z.boolean().optional(),
  /** Commercial paper that ranks with another class of the issuer's debt. */
  ranksWith: z.enum(['deposit', 'subordinated']).optional(),
  supports: z.array(support).max(100).optional(),
  /** The report says that the security has support, and does not say whose. */
  unnamedSupport: z.boolean().optional(),
  collateral: z.array(collateral).max(10_000).optional(),
  /** Whether a repo transfers title to its collateral. */
  trueSale: z.boolean().optional(),
  /** The bank behind a fully supported programme is given in `supports`. */
  abcpSupport: z.enum(['partial', 'full-client-funding', 'full-bank-funding', 'full-undisclosed']).optional(),
  derivative: derivative.optional(),
  /** For a share in another fund: the average life and credit quality of what that fund holds. */
  lookThrough: z
    .strictObject({ walDays: field.amount.optional(), rating: field.text(100).optional() })
    .optional(),
});
export type Holding = z.infer<typeof holding>;

const BY_TYPE: Readonly<Partial<Record<InstrumentType, { role?: string; ratedAs?: RatedAs }>>> = {
  cash: { ratedAs: 'deposit' },
  'call-account': { ratedAs: 'deposit' },
  deposit: { ratedAs: 'deposit' },
  repo: { role: 'repo dealer', ratedAs: 'counterparty' },
  derivative: { role: 'swap counterparty', ratedAs: 'counterparty' },
  abcp: { role: 'conduit' },
};

const SUPPORT_ROLES = {
  guarantee: 'guarantor',
  'demand-feature': 'put provider',
  enhancement: 'credit enhancer',
} as const;

/** The class of the issuer's debt that a holding ranks with. Senior unsecured when undefined. */
export const rankOf = ({ basis, ranksWith, instrumentType }: Holding): RatedAs | undefined =>
  basis ?? ranksWith ?? BY_TYPE[instrumentType]?.ratedAs;

/** What the fund stands to lose. Paper that has been written down to nothing is still owed at par. */
export const amountAtRisk = ({ marketValue, parValue = 0 }: Holding): number =>
  Math.max(marketValue === 0 ? parValue : marketValue, 0);

/** The holding's issuer as an obligor. Cash at an unnamed bank has none. `assets` is the whole portfolio's. */
export function issuerOf(position: Holding, assets?: number): Mention | undefined {
  const { issuer, obligorId, lei, cik, parent, ratings, securityId, isin, instrumentType } = position;
  if (issuer === undefined) return undefined;
  const name = issuerName(issuer, position);
  const amount = amountAtRisk(position);
  return {
    name,
    obligorId,
    lei,
    cik,
    parent,
    country:
      position.country ??
      ((instrumentType === 'agency' || instrumentType === 'government') && isUsAgency(name)
        ? 'US'
        : undefined),
    ratings,
    securityId,
    isin,
    // The rating printed beside a supported security reflects the support.
    ratedAs: position.supports?.length ? (position.basis ?? 'guaranteed') : rankOf(position),
    defaulted: position.defaulted,
    purchaseDate: position.purchaseDate,
    maturityDate: position.demandDate ?? position.maturityDate,
    role: position.abcpSupport ? 'conduit' : (BY_TYPE[instrumentType]?.role ?? 'issuer'),
    amount,
    // A derivative's value today says little of what its counterparty may come to owe.
    share: assets && instrumentType !== 'derivative' ? amount / assets : undefined,
  };
}

/** Everyone that a holding names. */
export function partiesOf(position: Holding, assets: number): Mention[] {
  const issuer = issuerOf(position, assets);
  const parties = issuer ? [issuer] : [];
  if (!position.derivative && !position.supports && !position.collateral) return parties;
  const { derivative: terms, supports = [], collateral: pledged = [], purchaseDate } = position;
  const add = (party: field.Party, role: string, amount: number) =>
    parties.push({
      ...party,
      role,
      amount,
      share: amount / assets,
      purchaseDate,
      through: position.securityId ?? position.issuer,
    });
  const atRisk = amountAtRisk(position);

  if (terms?.reference) add(terms.reference, 'reference credit', terms.notional ?? atRisk);
  for (const { role, provider, share = 1 } of supports)
    add(provider, issuer?.role === 'conduit' ? 'conduit bank' : SUPPORT_ROLES[role], atRisk * share);
  const valued = pledged.reduce((sum, { value = 0 }) => sum + value, 0);
  for (const { issuer: party, value = 0 } of pledged) {
    if (!party) continue;
    // Filings print the counterparty's LEI beside its collateral, which would make a bank and the Treasury one obligor.
    const { name, obligorId, parent, ratings, country = isUsAgency(name) ? 'US' : undefined } = party;
    const part = valued > 0 ? value / valued : 1 / pledged.length;
    add(
      { name: issuerName(name, party), obligorId, parent, country, ratings },
      'collateral issuer',
      atRisk * part,
    );
  }
  return parties;
}
