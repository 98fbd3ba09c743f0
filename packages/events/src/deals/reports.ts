import { z } from 'zod';
import { defineEvent } from '../define-event.ts';
import * as field from '../fields.ts';
import type { Mention } from '../obligors/keys.ts';
import { checkedBy, months, MAX_TERM_MONTHS, refuseRepeats } from './fields.ts';
import { interestRate } from './structure.ts';

export const MAX_LOANS = 500_000;

const loan = z.strictObject({
  obligor: field.name,
  ...field.obligorIdentifiers,
  parent: field.name.optional(),
  balance: field.amount,
  /** Annual. */
  pd: field.share.optional(),
  ratings: field.printedRatings.optional(),
  industry: field.name.optional(),
  region: field.name.optional(),
  /** What remains on the tape's date. */
  termMonths: months.optional(),
  originator: field.name.optional(),
  mainBank: field.name.optional(),
  /** The borrower must refinance to repay. */
  refinanceRisk: z.boolean().optional(),
  /** In default, and not yet written off. */
  defaulted: z.boolean().optional(),
  daysPastDue: z.int().min(0).max(36_500).optional(),
});
export type Loan = z.infer<typeof loan>;

export const borrowerOf = (borrowing: Loan, pool?: number): Mention => ({
  name: borrowing.obligor,
  obligorId: borrowing.obligorId,
  lei: borrowing.lei,
  cik: borrowing.cik,
  parent: borrowing.parent,
  ratings: borrowing.ratings,
  defaulted: borrowing.defaulted,
  role: 'borrower',
  amount: borrowing.balance,
  share: pool ? borrowing.balance / pool : undefined,
});

const isIdentified = ({ ratings, obligorId, lei, cik, parent }: Loan): boolean =>
  (ratings ?? obligorId ?? lei ?? cik ?? parent) !== undefined;

function partiesOn(loans: readonly Loan[], anonymous = false): Mention[] {
  const pool = loans.reduce((sum, { balance }) => sum + balance, 0) || 1;
  const lentBy = new Map<string, number>();
  for (const { mainBank, balance } of loans)
    if (mainBank) lentBy.set(mainBank, (lentBy.get(mainBank) ?? 0) + balance);
  const originators = new Set(loans.flatMap(({ originator }) => originator ?? []));
  return [
    ...(anonymous ? [] : loans.map((borrowing) => borrowerOf(borrowing, pool))),
    ...Array.from(lentBy, ([name, amount]) => ({ name, role: 'main bank', amount, share: amount / pool })),
    ...Array.from(originators, (name) => ({ name, role: 'originator' })),
  ];
}

export const loansReported = defineEvent(
  'loans.reported',
  z
    .strictObject({
      subjectId: field.identifier,
      /** Used while no registration names one. */
      methodology: field.identifier.optional(),
      /** The borrowers go by numbers alone, so no rating or news can reach them, and they are not watched. */
      anonymous: z.literal(true).optional(),
      loans: z.array(loan).min(1, 'is empty').max(MAX_LOANS),
      /** Loans that the tape marks as charged off, at any time, with the balance that it prints for them. */
      writtenOff: z
        .array(z.strictObject({ obligor: field.name, balance: field.amount }))
        .max(MAX_LOANS)
        .optional(),
    })
    .refine(({ anonymous, loans }) => !anonymous || !loans.some(isIdentified), {
      path: ['anonymous'],
      message: 'cannot be set on a tape with ratings, identifiers or parents',
    }),
  {
    period: true,
    snapshot: true,
    mentions: ({ loans, anonymous }) => partiesOn(loans, anonymous),
  },
);

const trancheReport = z.strictObject({
  trancheId: field.identifier,
  balance: field.amount,
  /** Interest that is due and unpaid on the report's date. */
  interestShortfall: field.amount.optional(),
  /** Principal that has been lost for good. */
  writeDown: field.amount.optional(),
  /** Principal reduced under a negative-interest clause, which is no default. */
  negativeInterestReduction: field.amount.optional(),
});
export type TrancheReport = z.infer<typeof trancheReport>;

const servicerReport = z.strictObject({
  subjectId: field.identifier,
  /** Summed from loan-level data. It stands beside the servicer's own report for the period, and fills that one's gaps. */
  fromLoans: z.literal(true).optional(),
  /** Loans that are not in default, delinquent ones included. */
  poolBalance: field.amount.optional(),
  obligorCount: z.int().min(0).optional(),
  remainingTermMonths: months.optional(),
  /** Amounts since closing, or since the report before. */
  cumulativeDefaults: field.amount.optional(),
  defaults: field.amount.optional(),
  /** Since the report before, guarantee payments included. */
  recoveries: field.amount.optional(),
  /** Defaulted loans that still await recovery or a guarantee payment. */
  defaultedBalance: field.amount.optional(),
  /** Loans in the pool balance that are 30 days or more past due: in all, and by bucket (30-59, 60-89, 90 and more). */
  delinquentBalance: field.amount.optional(),
  delinquent30: field.amount.optional(),
  delinquent60: field.amount.optional(),
  delinquent90: field.amount.optional(),
  /** Loans in the pool balance whose days past due are not given, so that the figures above leave them out. */
  unknownStatusBalance: field.amount.optional(),
  /** The pool at the start of the period. */
  openingBalance: field.amount.optional(),
  /** Since the report before. `principalCollected` includes `prepayments`. */
  principalCollected: field.amount.optional(),
  prepayments: field.amount.optional(),
  interestCollected: field.amount.optional(),
  /** Since the report before: loans added to the pool, and loans that left it in any other way, such as a repurchase. */
  purchases: field.amount.optional(),
  removals: field.amount.optional(),
  /** Since the report before: interest collected less fees, coupons and net losses. */
  excessSpread: field.signedAmount.optional(),
  reserveDraw: field.amount.optional(),
  /** What is owed to the liquidity facility. */
  liquidityDrawn: field.amount.optional(),
  /** Annual. */
  prepaymentRate: field.share.optional(),
  /** The index of floating coupons and loans. */
  referenceRate: interestRate.optional(),
  cashReserve: field.amount.optional(),
  /** Principal that has been collected and not yet paid out. */
  principalCash: field.amount.optional(),
  /** Of real estate or a project, at an annual rate. */
  netCashFlow: field.signedAmount.optional(),
  properties: z
    .array(z.strictObject({ name: field.name, netCashFlow: field.signedAmount }))
    .max(5000)
    .optional(),
  tranches: z.array(trancheReport).max(100).optional(),
  /** Covenants that the report says are breached. */
  breaches: z.array(field.name).max(50).optional(),
});
export type ServicerReport = z.infer<typeof servicerReport>;

export const performanceReported = defineEvent(
  'performance.reported',
  servicerReport.superRefine(
    checkedBy<ServicerReport>((report, refuse) => {
      const ids = (report.tranches ?? []).map(({ trancheId }) => trancheId);
      refuseRepeats(ids, (index) => ['tranches', index, 'trancheId'], refuse);
      if ((report.delinquentBalance ?? 0) > (report.poolBalance ?? Infinity))
        refuse(['delinquentBalance'], 'is more than poolBalance');
      if ((report.defaults ?? 0) > (report.cumulativeDefaults ?? Infinity))
        refuse(['defaults'], 'is more than cumulativeDefaults');
    }),
  ),
  { period: true },
);

const vintage = z.strictObject({
  vintage: field.identifier,
  /** Weights the vintage, if every one has it. */
  originalBalance: field.amount.optional(),
  /** Defaults as a share of the original balance, by months on book. */
  curve: z
    .array(z.strictObject({ month: z.int().min(1).max(MAX_TERM_MONTHS), cumulativeDefaultRate: field.share }))
    .min(1)
    .max(MAX_TERM_MONTHS),
});
export type Vintage = z.infer<typeof vintage>;

const defaultHistory = z.strictObject({
  subjectId: field.identifier,
  vintages: z.array(vintage).min(1).max(1000).optional(),
  /** The originator's whole book, month by month. */
  months: z
    .array(
      z.strictObject({
        date: field.isoDate,
        openingBalance: field.amount.gt(0, 'must be above 0'),
        defaults: field.amount,
      }),
    )
    .min(1)
    .max(1200)
    .optional(),
});
export type DefaultHistory = z.infer<typeof defaultHistory>;

/** The originator's record, from which the base case is taken. A later event replaces it. */
export const defaultHistoryReported = defineEvent(
  'default-history.reported',
  defaultHistory.superRefine(
    checkedBy<DefaultHistory>(({ vintages = [], months: book = [] }, refuse) => {
      if (vintages.length + book.length === 0) refuse(['vintages'], 'is needed unless months are given');
      refuseRepeats(
        vintages.map((pool) => pool.vintage),
        (index) => ['vintages', index, 'vintage'],
        refuse,
      );
      refuseRepeats(
        book.map(({ date }) => date.slice(0, 7)),
        (index) => ['months', index, 'date'],
        refuse,
      );
      book.forEach(({ openingBalance, defaults }, index) => {
        if (defaults > openingBalance)
          refuse(['months', index, 'defaults'], 'is more than the opening balance');
      });
      vintages.forEach(({ curve }, index) => {
        curve.forEach((point, place) => {
          const before = curve[place - 1];
          if (before && point.month <= before.month)
            refuse(['vintages', index, 'curve', place, 'month'], 'must be later than the month before');
          else if (before && point.cumulativeDefaultRate < before.cumulativeDefaultRate)
            refuse(
              ['vintages', index, 'curve', place],
              `falls at month ${point.month}; a cumulative rate cannot`,
            );
        });
      });
    }),
  ),
  { founding: true },
);
