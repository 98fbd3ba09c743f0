import { z } from 'zod';
import { addDays, addMonths, type IsoDate } from '../dates.ts';
import { defineEvent } from '../define-event.ts';
import * as field from '../fields.ts';
import type { Mention } from '../obligors/keys.ts';
import { reitSubject } from './subject.ts';

const MAX_ROWS = 20_000;

export const PROPERTY_USES = [
  'office',
  'residential',
  'logistics',
  'retail',
  'hotel',
  'healthcare',
  'other',
] as const;

const positiveAmount = field.amount.positive('must be above zero');
const year = z.int().min(1800, 'must be a year, such as 2005').max(2200, 'must be a year, such as 2005');

/** Amounts are in yen, for the REIT's own interest in the property. */
const property = z
  .strictObject({
    name: field.name,
    /** An address, a prefecture or an area, in English or Japanese. */
    location: field.name.optional(),
    use: z.enum(PROPERTY_USES).optional(),
    /** "development" is owned and unfinished; "contracted" is agreed and not yet paid for. Operating when absent. */
    status: z.enum(['operating', 'development', 'contracted']).optional(),
    acquisitionPrice: positiveAmount,
    appraisalValue: positiveAmount.optional(),
    /** The analyst's own valuation. */
    assessedValue: positiveAmount.optional(),
    builtYear: year.optional(),
    renovatedYear: year.optional(),
    /** Sectional ownership or common title. */
    sharedTitle: z.boolean().optional(),
    /** Probable maximum loss in an earthquake. */
    pml: field.share.optional(),
    occupancy: field.share.optional(),
    mainTenant: field.name.optional(),
    /** Of the property's rent. All of it when a main tenant is named without one. */
    mainTenantShare: field.share.optional(),
    pledged: z.boolean().optional(),
    fromSponsor: z.boolean().optional(),
  })
  .refine(({ builtYear = 0, renovatedYear = Infinity }) => renovatedYear >= builtYear, {
    path: ['renovatedYear'],
    message: 'is before the year of construction',
  });
export type Property = z.infer<typeof property>;

function tenantsOf(properties: readonly Property[]): Mention[] {
  const valueOf = (held: Property) => held.assessedValue ?? held.appraisalValue ?? held.acquisitionPrice;
  const whole = properties.reduce((sum, held) => sum + valueOf(held), 0);
  return properties.flatMap((held) => {
    const amount = valueOf(held) * (held.mainTenantShare ?? 1);
    return held.mainTenant
      ? [{ name: held.mainTenant, role: 'main tenant', through: held.name, amount, share: amount / whole }]
      : [];
  });
}

export const propertiesReported = defineEvent(
  'properties.reported',
  z.strictObject({
    ...reitSubject,
    name: field.name.optional(),
    properties: z
      .array(property)
      .max(MAX_ROWS)
      .refine(
        (all) => all.some(({ status }) => status !== 'contracted'),
        'must hold a property that is owned',
      ),
  }),
  {
    period: true,
    snapshot: true,
    mentions: ({ properties }) => tenantsOf(properties),
  },
);

const borrowing = z.strictObject({
  /** The lender, or the name of a bond. */
  lender: field.name,
  /** A bond or a syndicated loan has many holders, so it is no single lender. A loan when absent. */
  kind: z.enum(['loan', 'syndicated-loan', 'bond']).optional(),
  balance: field.amount,
  maturityDate: field.isoDate,
  /** All in, a year. */
  rate: z.number().min(-0.05).max(0.2, 'must be a fraction of 1, such as 0.008 for 0.8%').optional(),
  /** True also for floating-rate debt that is swapped to fixed. */
  fixedRate: z.boolean().optional(),
  secured: z.boolean().optional(),
  /** A payment on it has been missed. */
  defaulted: z.boolean().optional(),
});
export type Borrowing = z.infer<typeof borrowing>;

const commitmentLine = z.strictObject({
  lender: field.name,
  undrawn: field.amount,
  /** The last day on which it can be drawn. */
  expiryDate: field.isoDate.optional(),
});
export type CommitmentLine = z.infer<typeof commitmentLine>;

/** The months ahead that liquidity is tested over. */
export const LIQUIDITY_HORIZONS = { year: 12, quarter: 3 } as const;

/** The day on which a date comes within so many months. */
export const comesWithin = (months: number, date: IsoDate): IsoDate => addMonths(date, -months);

const nearing = (date: IsoDate): IsoDate[] =>
  Object.values(LIQUIDITY_HORIZONS).map((months) => comesWithin(months, date));

/** An empty schedule says that the REIT has no debt. */
export const debtReported = defineEvent(
  'debt.reported',
  z.strictObject({
    ...reitSubject,
    borrowings: z.array(borrowing).max(MAX_ROWS),
    commitmentLines: z.array(commitmentLine).max(MAX_ROWS).optional(),
  }),
  {
    period: true,
    snapshot: true,
    mentions: ({ borrowings, commitmentLines = [] }) => [
      ...borrowings.flatMap(({ lender, kind, balance }) =>
        kind === 'bond' ? [] : [{ name: lender, role: 'lender', amount: balance }],
      ),
      ...commitmentLines.map(({ lender, undrawn }) => ({
        name: lender,
        role: 'line provider',
        amount: undrawn,
      })),
    ],
    deadlines: ({ borrowings, commitmentLines = [] }) => [
      ...borrowings.flatMap(({ balance, maturityDate }) =>
        balance > 0 ? [...nearing(maturityDate), addDays(maturityDate, 1)] : [],
      ),
      ...commitmentLines.flatMap(({ expiryDate }) => (expiryDate ? nearing(expiryDate) : [])),
    ],
  },
);

/** Each property's NOI in the period that ends on the event's date. Unlike the lists, all are kept, to tell a season from a fall. */
export const propertyIncomeReported = defineEvent(
  'property-income.reported',
  z.strictObject({
    ...reitSubject,
    /** The length of the period. Six when absent. */
    months: z.number().min(1).max(18).optional(),
    properties: z
      .array(z.strictObject({ name: field.name, noi: field.signedAmount }))
      .min(1)
      .max(MAX_ROWS),
  }),
  { period: true },
);

/** Flows are for the period that ends on the event's date, and balances are at that date. In yen. */
const financials = z
  .strictObject({
    ...reitSubject,
    months: z.number().min(1).max(18),
    rentalRevenue: positiveAmount,
    /** Rental revenue less property expenses, before depreciation. */
    noi: field.signedAmount,
    depreciation: field.amount,
    capex: field.amount.optional(),
    /** Asset management fees and the REIT's other running costs. */
    managementFees: field.amount,
    interestExpense: field.amount,
    /** All cash, that reserved for tenant deposits included. */
    cash: field.amount,
    reservedCash: field.amount.optional(),
    tenantDeposits: field.amount,
    undrawnCommitments: field.amount.optional(),
    totalDebt: field.amount.optional(),
    /** At book value. */
    totalAssets: positiveAmount.optional(),
  })
  .superRefine((report, context) => {
    const notAbove = (part: keyof typeof report, whole: keyof typeof report) => {
      if (Number(report[part]) > Number(report[whole]))
        context.addIssue({ code: 'custom', path: [part], message: `cannot be more than ${whole}` });
    };
    notAbove('noi', 'rentalRevenue');
    notAbove('reservedCash', 'cash');
    notAbove('cash', 'totalAssets');
  });
export type ReitFinancials = z.infer<typeof financials>;

export const financialsReported = defineEvent('financials.reported', financials, { period: true });
