import { z } from 'zod';
import { defineEvent } from './define-event.ts';
import * as field from './fields.ts';
import { amountAtRisk, holding, partiesOf } from './holding.ts';
import { inRole, sovereignMention, type Mention } from './obligors/keys.ts';

export const MAX_HOLDINGS = 500_000;

const regime = z.enum(['us', 'eu-cnav', 'eu-lvnav', 'eu-vnav', 'none']);
export type Regime = z.infer<typeof regime>;

const investor = z.strictObject({
  name: field.name.optional(),
  amount: field.amount,
  /** Investors that come through one portal, sweep or omnibus account count as one. */
  channel: field.name.optional(),
  /** The channel's underlying investors decide for themselves. */
  independent: z.boolean().optional(),
  affiliated: z.boolean().optional(),
});

const liquidityReading = z.strictObject({
  date: field.isoDate,
  /** Fractions of total assets. Filings may show more than 1. */
  daily: field.amount.optional(),
  weekly: field.amount,
});

const holdingsReport = z
  .strictObject({
    subjectId: field.identifier,
    name: field.name.optional(),
    /** Used while no registration names one. */
    methodology: field.identifier.optional(),
    /** A pro forma portfolio of a fund that has not launched. */
    model: z.boolean().optional(),
    /** The fund's last report. With no holdings, the fund has closed. */
    final: z.boolean().optional(),
    /** Its source lacked some tables or columns of the filing that it was made from. */
    incomplete: z.boolean().optional(),
    currency: field.currency.optional(),
    country: field.country.optional(),
    regime: regime.optional(),
    netAssets: field.signedAmount.optional(),
    /** Mark-to-market value per share, as a fraction of the stable price. */
    marketNav: field.amount.optional(),
    /** The report's own figures, kept to check ours against. */
    stated: z.strictObject({ wamDays: field.amount.optional(), walDays: field.amount.optional() }).optional(),
    liquidity: z.array(liquidityReading).max(400).optional(),
    /** An empty list with `investorThreshold` says that nobody holds that much. */
    investors: z.array(investor).max(100_000).optional(),
    /** Investors are listed only from this amount up, so an unlisted one holds less. */
    investorThreshold: field.amount.optional(),
    liquidityLines: z
      .array(z.strictObject({ provider: field.party, undrawn: field.amount }))
      .max(100)
      .optional(),
    /** Doubts that the reader had about the source, which follow the report into its assessment. */
    doubts: z
      .array(z.strictObject({ code: field.identifier, message: field.note }))
      .max(100)
      .optional(),
    holdings: z.array(holding).max(MAX_HOLDINGS),
  })
  .superRefine((report, context) => {
    const refuse = (path: (string | number)[], message: string) =>
      context.addIssue({ code: 'custom', path, message });
    if (report.holdings.length === 0 && !report.final) {
      refuse(['holdings'], 'is empty; only a final report may have no holdings');
    }
    report.holdings.forEach(({ issuer, instrumentType }, index) => {
      if (!issuer && instrumentType !== 'cash')
        refuse(['holdings', index, 'issuer'], 'is needed, except for cash');
    });
  });
export type HoldingsReport = z.infer<typeof holdingsReport>;

export const holdingsReported = defineEvent('holdings.reported', holdingsReport, {
  period: true,
  snapshot: true,
  mentions: (report) => {
    const assets = report.holdings.reduce((sum, position) => sum + amountAtRisk(position), 0) || 1;
    const mentions: Mention[] = [
      ...(report.liquidityLines ?? []).map(({ provider, undrawn }) => ({
        ...provider,
        role: 'liquidity provider',
        amount: undrawn,
      })),
      ...sovereignMention(report.country),
      ...sovereignMention(report.regime === 'us' ? 'US' : undefined),
    ];
    // A plain loop is several times faster than flatMap, and a book has hundreds of thousands of holdings.
    for (const position of report.holdings)
      for (const party of partiesOf(position, assets)) mentions.push(party);
    return mentions;
  },
});

const investmentPolicy = z.strictObject({
  /** The lowest rating at which the fund may buy. */
  purchaseFloor: field.text(100).optional(),
  /** A holding rated below this must be sold. */
  removalTrigger: field.text(100).optional(),
  maxWamDays: field.amount.optional(),
  maxWalDays: field.amount.optional(),
  maxObligorShare: field.share.optional(),
  maxUnratedShare: field.share.optional(),
});

const judgement = z.strictObject({ grade: z.enum(['sound', 'weak']), reason: field.note });
const condition = z.strictObject({ met: z.boolean(), reason: field.note.optional() });

const fundProfile = z.strictObject({
  subjectId: field.identifier,
  country: field.country.optional(),
  regime: regime.optional(),
  /** Regimes that bind the fund through its sponsor or its documents. */
  linkedRegimes: z.array(regime).max(5).optional(),
  /** Weekly liquidity that the fund's governing documents require. */
  requiredWeeklyLiquidity: field.share.optional(),
  /** The n of T+n. */
  settlementDays: z.int().min(0).max(10).optional(),
  /** Market holidays, for counting business days. */
  holidays: z.array(field.isoDate).max(1000).optional(),
  sponsor: field.party.optional(),
  policy: investmentPolicy.optional(),
  /** Start the NAV stress from the reported market value, for this reason. */
  markToMarketReason: field.note.optional(),
  considerations: z
    .partialRecord(z.enum(['manager', 'operatingEnvironment', 'reporting', 'operatingHistory']), judgement)
    .optional(),
  scoreAdjustments: z
    .partialRecord(
      z.enum(['wam', 'top3Obligors', 'liquidityToInvestors', 'liquidityToAum', 'adjustedNav']),
      z.strictObject({ score: z.int().min(1).max(4), reason: field.note }),
    )
    .optional(),
  eligibility: z
    .partialRecord(
      z.enum(['monetaryClaims', 'capableManager', 'stableUnderPolicy', 'termMismatchCovered']),
      condition,
    )
    .optional(),
});
export type FundProfile = z.infer<typeof fundProfile>;

/** Standing facts and the analyst's inputs. Each field stands until a later event restates it. */
export const fundDescribed = defineEvent('fund.described', fundProfile, {
  founding: true,
  partial: true,
  mentions: ({ sponsor, country, regime: rules }) => [
    ...inRole('sponsor', sponsor),
    ...sovereignMention(country),
    ...sovereignMention(rules === 'us' ? 'US' : undefined),
  ],
});

export const redemptionsRestricted = defineEvent(
  'redemptions.restricted',
  z.strictObject({
    subjectId: field.identifier,
    /** A plain "fee" is discretionary. */
    kind: z.enum(['gate', 'suspension', 'fee', 'discretionary-fee', 'mandatory-fee']),
    expectedRecovery: field.share.optional(),
    feeRate: field.share.optional(),
    reason: field.note.optional(),
  }),
  { urgent: true },
);

export const redemptionsRestored = defineEvent(
  'redemptions.restored',
  z.strictObject({ subjectId: field.identifier, reason: field.note.optional() }),
  { urgent: true },
);

/** All the liquidity fees of the month of its date, as an amended filing gives them. Other filed fees of that month are void. */
export const feesAmended = defineEvent(
  'fees.amended',
  z.strictObject({
    subjectId: field.identifier,
    fees: z
      .array(z.strictObject({ date: field.isoDate, kind: z.enum(['discretionary-fee', 'mandatory-fee']) }))
      .max(1000),
  }),
  { urgent: true },
);
