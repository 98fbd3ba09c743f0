import { z } from 'zod';
import { addDays } from '../dates.ts';
import { defineEvent } from '../define-event.ts';
import * as field from '../fields.ts';
import { inRole, nameKey, sovereignMention } from '../obligors/keys.ts';
import { checkedBy, letterRating, months, positiveAmount, refuseRepeats, type Refuse } from './fields.ts';
import { modelOf, PRODUCTS, type Product } from './products.ts';
import { property, tenantMentions } from './property.ts';
import {
  checkTrigger,
  cleanUpCall,
  interestRate,
  liquidityFacility,
  revolving,
  trigger,
} from './structure.ts';

const flag = z.boolean().optional();

/** Rates are annual, and fractions of 1. */
const pool = z.strictObject({
  originalBalance: positiveAmount.optional(),
  /** These three describe a pool that has no tape. */
  obligorCount: z.int().min(1).optional(),
  largestObligorShare: field.share.optional(),
  termMonths: months.min(1).optional(),
  /** Picks the correlations. */
  borrowers: z.enum(['sme', 'corporate']).optional(),
  /** Bullet when absent. "level" repays equal principal each month, and "annuity" equal instalments. */
  amortisation: z.enum(['bullet', 'level', 'annuity']).optional(),
  yield: field.share.optional(),
  /** The share of the pool whose interest moves with the reference rate. */
  floatingShare: field.share.optional(),
  /** The base case at closing. */
  annualDefaultRate: field.share.optional(),
  /** The static pools that make the base case; all of them when absent. */
  baseVintages: z.array(field.identifier).min(1).max(1000).optional(),
  recoveryRate: field.share.optional(),
  recoveryLagMonths: z.int().min(0).max(120).optional(),
  prepaymentRate: field.share.optional(),
  delinquencyRate: field.share.optional(),
});

const tranche = z.strictObject({
  trancheId: field.identifier,
  name: field.name.optional(),
  securityId: field.identifier.optional(),
  /** At closing. The notional, for an interest-only tranche. */
  balance: positiveAmount,
  coupon: field.share.optional(),
  /** For a floating coupon: what it pays over the reference rate, and the most and least that it pays in all. */
  margin: interestRate.optional(),
  couponCap: field.share.optional(),
  couponFloor: field.share.optional(),
  /** False for a retained piece, which gives enhancement and has no rating. */
  rated: flag,
  /** Ranks equally with the tranche before it. */
  pariPassu: flag,
  deferrable: flag,
  /** An interest-only tranche ranks with the tranche before it. */
  pays: z.enum(['principal-and-interest', 'principal-only', 'interest-only']).optional(),
  /** Makes it a first-loss piece that bears only this originator's losses. */
  originator: field.name.optional(),
  /** Guarantees all of this tranche's principal and interest. */
  guarantor: field.party.optional(),
});
export type TrancheTerms = z.infer<typeof tranche>;

const waterfall = z.strictObject({
  /** Sequential when absent. "fast-pay" also turns all excess spread into principal. */
  principal: z.enum(['sequential', 'pro-rata', 'fast-pay']).optional(),
  redemption: z.enum(['pass-through', 'bullet']).optional(),
  feeRate: field.share.optional(),
  /** Whether excess spread makes up for defaults before it is released. */
  trapsExcessSpread: flag,
});

const guarantee = z.strictObject({
  guarantor: field.party,
  /** Of each defaulted claim; 1 is a full guarantee. */
  share: field.share.gt(0, 'must be above 0'),
  jointSupport: flag,
  /** The share of claims that the guarantor is expected to refuse, and the cash set aside for that. */
  refusalRate: field.share.optional(),
  refusalProvision: field.amount.optional(),
  originatorBuysBack: flag,
});

const servicing = z.strictObject({
  servicer: field.party,
  /** How long collections stay with the servicer. */
  holdingDays: z.number().min(0).max(366).optional(),
  /** Below this rating the servicer must prepay collections. */
  ratingTrigger: letterRating.optional(),
  collectionsPrepaid: flag,
  /** A bank in the deposit insurance system. */
  insuredBank: flag,
  backupServicer: field.party.optional(),
  /** The documents lay down how a backup servicer is appointed. */
  backupProcedure: flag,
  handoverMonths: z.number().min(0).max(36).optional(),
});

const swap = z.strictObject({
  counterparty: field.party,
  kind: z.enum(['interest-rate', 'currency']).optional(),
  /** Below this rating the counterparty must post collateral or be replaced. */
  ratingTrigger: letterRating.optional(),
  collateralPosted: flag,
});

const legal = z.strictObject({
  trueSale: flag,
  /** The transfer cannot be set aside as a fraudulent act or a preference. */
  noAvoidance: flag,
  perfection: flag,
  /** For receivables from one debtor: notice or consent, and a waiver of defences. */
  obligorPerfection: flag,
  restrictedBusiness: flag,
  independentDirectors: flag,
  separateCapital: flag,
  nonPetition: flag,
});

const shape = z.strictObject({
  subjectId: field.identifier,
  name: field.name.optional(),
  methodology: z.enum(['ri-sme-cdo', 'jcr-sf']),
  product: z.enum(Object.keys(PRODUCTS) as Product[]).optional(),
  preliminary: flag,
  publiclyOffered: flag,
  /** The date of the first terms when absent. */
  closingDate: field.isoDate.optional(),
  legalMaturity: field.isoDate.optional(),
  /** Where the assets are. */
  country: field.country.optional(),
  /** The notes are in a currency that is foreign to that country. */
  foreignCurrency: flag,
  pool: pool.optional(),
  /** Most senior first. */
  tranches: z.array(tranche).max(100).optional(),
  waterfall: waterfall.optional(),
  cashReserve: field.amount.optional(),
  liquidityFacility: liquidityFacility.optional(),
  revolving: revolving.optional(),
  cleanUpCall: cleanUpCall.optional(),
  /** The index of floating coupons and loans, at which `pool.yield` is stated. Reports bring it up to date. */
  referenceRate: interestRate.optional(),
  triggers: z.array(trigger).max(50).optional(),
  /** The months between the reports on which triggers are tested; 1 when absent. */
  testEveryMonths: z.int().min(1).max(12).optional(),
  originators: z.array(field.party).max(100).optional(),
  sponsor: field.party.optional(),
  servicing: servicing.optional(),
  guarantee: guarantee.optional(),
  swap: swap.optional(),
  /** The share of the pool whose interest basis differs from the notes'. */
  interestMismatch: field.share.optional(),
  /** The share of the pool that set-off, cancellation or uncompensated prepayment could take away. */
  dilution: field.share.optional(),
  legal: legal.optional(),
  properties: z.array(property).max(5000).optional(),
  /** Every party whose default would stop a single-credit product from paying. */
  creditLinks: z.array(field.party).max(50).optional(),
});
export type DealTerms = z.infer<typeof shape>;

function checkTranches({ tranches = [], originators = [] }: DealTerms, refuse: Refuse): void {
  const at = (name: string) => (index: number) => ['tranches', index, name];
  refuseRepeats(
    tranches.map(({ trancheId }) => trancheId),
    at('trancheId'),
    refuse,
  );
  const known = new Set(originators.map(({ name }) => nameKey(name)));
  const withPiece = new Set<string>();
  tranches.forEach(({ originator, pariPassu, pays }, index) => {
    if (index === 0 && pariPassu) refuse(at('pariPassu')(index), 'needs a tranche before it');
    if (pays === 'interest-only' && (index === 0 || originator))
      refuse(at('pays')(index), 'an interest-only tranche must follow the shared tranche that it ranks with');
    if (!originator) {
      if (withPiece.size > 0)
        refuse(at('originator')(index), "is missing; originators' pieces must come last");
      return;
    }
    if (!known.has(nameKey(originator)))
      refuse(at('originator')(index), `"${originator}" is not in originators`);
    if (withPiece.has(nameKey(originator)))
      refuse(at('originator')(index), `"${originator}" already has a piece`);
    withPiece.add(nameKey(originator));
  });
}

function checkRates({ tranches = [], pool, referenceRate, product }: DealTerms, refuse: Refuse): void {
  tranches.forEach(({ coupon, margin, couponCap, couponFloor }, index) => {
    const at = (name: string) => ['tranches', index, name];
    if (margin !== undefined && coupon !== undefined)
      refuse(at('coupon'), 'cannot go with margin; a floating coupon is referenceRate plus margin');
    if (margin === undefined && (couponCap ?? couponFloor) !== undefined)
      refuse(at('margin'), 'is needed for a cap or a floor');
    if ((couponFloor ?? 0) > (couponCap ?? 1)) refuse(at('couponFloor'), 'is above couponCap');
  });
  if (!pool?.floatingShare && tranches.every(({ margin }) => margin === undefined)) return;
  if (referenceRate === undefined) refuse(['referenceRate'], 'is needed for floating coupons or loans');
  if (modelOf(product) === 'pool' && pool?.yield === undefined)
    refuse(['pool', 'yield'], 'is needed to stress floating coupons or loans');
}

function checkStructure(terms: DealTerms, refuse: Refuse): void {
  const { tranches = [], triggers = [], closingDate, legalMaturity } = terms;
  const until = terms.revolving?.until;
  if (until && legalMaturity && until > legalMaturity)
    refuse(['revolving', 'until'], 'must not be after legalMaturity');
  if (until && closingDate && until <= closingDate)
    refuse(['revolving', 'until'], 'must be after closingDate');
  const context = { trancheIds: tranches.map(({ trancheId }) => trancheId), revolves: until !== undefined };
  triggers.forEach((one, index) =>
    checkTrigger(one, context, (path, message) => refuse(['triggers', index, ...path], message)),
  );
}

function checkTerms(terms: DealTerms, refuse: Refuse): void {
  checkTranches(terms, refuse);
  checkRates(terms, refuse);
  checkStructure(terms, refuse);
  const model = modelOf(terms.product);
  if (terms.closingDate && terms.legalMaturity && terms.legalMaturity <= terms.closingDate)
    refuse(['legalMaturity'], 'must be after closingDate');
  if (terms.pool?.amortisation === 'annuity' && terms.pool.yield === undefined)
    refuse(['pool', 'yield'], 'is needed for annuity loans');
  if (model === 'real-estate' && !terms.properties?.length)
    refuse(['properties'], 'is needed for real estate');
  if (model === 'single-credit' && !terms.creditLinks?.length)
    refuse(['creditLinks'], 'is needed for a single-credit product');
  if (model !== 'pool' && !terms.tranches?.length) refuse(['tranches'], 'is needed for this product');
  if (terms.foreignCurrency && !terms.country) refuse(['country'], 'is needed for a country ceiling');

  if (terms.methodology === 'ri-sme-cdo') {
    if (model !== 'pool') refuse(['product'], 'is not a pool of loans, so ri-sme-cdo cannot rate it');
    return;
  }
  if (terms.guarantee)
    refuse(['guarantee'], 'is rated only by ri-sme-cdo; for a wrapped note, give the tranche a guarantor');
  const piece = terms.tranches?.findIndex(({ originator }) => originator) ?? -1;
  if (piece >= 0)
    refuse(['tranches', piece, 'originator'], 'separate first-loss pieces are rated only by ri-sme-cdo');
}

/** A deal's terms, whole. A later event replaces them. */
export const dealDescribed = defineEvent('deal.described', shape.superRefine(checkedBy(checkTerms)), {
  founding: true,
  deadlines: ({ legalMaturity }) => (legalMaturity ? [addDays(legalMaturity, 1)] : []),
  mentions: ({
    originators = [],
    creditLinks = [],
    sponsor,
    servicing,
    guarantee,
    swap,
    liquidityFacility: facility,
    country,
    tranches = [],
    properties,
  }) => [
    ...inRole('originator', ...originators),
    ...inRole('credit link', ...creditLinks),
    ...inRole('sponsor', sponsor),
    ...inRole('servicer', servicing?.servicer),
    ...inRole('backup servicer', servicing?.backupServicer),
    ...inRole('guarantor', guarantee?.guarantor, ...tranches.map(({ guarantor }) => guarantor)),
    ...inRole('swap counterparty', swap?.counterparty),
    ...inRole('liquidity provider', facility?.provider),
    ...tenantMentions(properties),
    ...sovereignMention(country),
  ],
});
