import type { IsoDate } from '@notchwatch/events';
import {
  eventsOf,
  MILLION,
  monthlyReports,
  pick,
  REMOTE,
  smeLoans,
  type DemoDeal,
  type Tranche,
} from './deal-parts.ts';
import { DEMO_RATINGS } from './obligors.ts';

// Every name here is invented.

const SME_TRANCHES: Tranche[] = [
  ['A', 15_600, 0.008, 'AAA'],
  ['B', 2020, 0.012, 'A'],
  ['C', 460, 0.018, 'BBB'],
  ['Sub', 1920],
];

/** Reports of the Minamo series, every so many months. A share of each month's defaults is recovered three months later. */
function minamoReports(defaults: readonly number[], recovered: number, prepaymentRate: number, every = 1) {
  return monthlyReports(20_000, 60, SME_TRANCHES, defaults)
    .filter(([, month]) => month % every === 0)
    .map(([type, month, report]) => {
      const due = defaults.slice(Math.max(month - every - 3, 0), Math.max(month - 3, 0));
      const recoveries = Math.round(due.reduce((a, b) => a + b, 0) * recovered * MILLION);
      return [type, month, { ...report, recoveries, prepaymentRate }] as const;
    });
}

/** Its defaults climb month by month. */
const deteriorating: DemoDeal = {
  subjectId: 'SME-MINAMO',
  name: 'Minamo SME CLO 7',
  methodology: 'ri-sme-cdo',
  closedMonthsAgo: 10,
  tranches: SME_TRANCHES,
  terms: {
    pool: {
      originalBalance: 20_000 * MILLION,
      amortisation: 'level',
      annualDefaultRate: 0.015,
      delinquencyRate: 0.008,
    },
    originators: [{ name: 'Glenmorrow Bank' }],
    servicing: { servicer: { name: 'Glenmorrow Bank' }, ratingTrigger: 'A-' },
    triggers: [{ metric: 'cumulative-default-rate', limit: 0.03, switchesTo: 'fast-pay' }],
  },
  facts: [
    ['loans.reported', 0, { loans: smeLoans(400, 20_000 * MILLION, 0.015, 60) }],
    ...minamoReports([25, 35, 45, 55, 70, 85, 105, 130, 160], 0.2, 0.03),
  ],
};

/** An earlier deal of the same bank, which reports quarterly and performs as expected: a peer of the one above. */
const earlierMinamo = (
  series: number,
  months: number,
  monthlyDefaults: number,
  recovered: number,
  prepaymentRate: number,
): DemoDeal => ({
  subjectId: `SME-MINAMO-${series}`,
  name: `Minamo SME CLO ${series}`,
  methodology: 'ri-sme-cdo',
  closedMonthsAgo: months + 2,
  reportEveryMonths: 3,
  tranches: SME_TRANCHES.map((tranche, rank) =>
    rank === 0 ? tranche : [tranche[0], tranche[1], tranche[2]],
  ),
  terms: {
    pool: {
      originalBalance: 20_000 * MILLION,
      obligorCount: 400,
      largestObligorShare: 0.004,
      termMonths: 60,
      amortisation: 'level',
      annualDefaultRate: 0.015,
    },
    originators: [{ name: 'Glenmorrow Bank' }],
    servicing: { servicer: { name: 'Glenmorrow Bank' }, ratingTrigger: 'A-' },
  },
  facts: minamoReports(
    Array.from({ length: months }, () => monthlyDefaults),
    recovered,
    prepaymentRate,
    3,
  ),
});

/** Its junior tranche rests on a guarantor that the demo downgrades. */
const guaranteed: DemoDeal = {
  subjectId: 'SME-KITAHAMA',
  name: 'Kitahama Guaranteed SME Bonds 2',
  methodology: 'ri-sme-cdo',
  closedMonthsAgo: 2,
  reportEveryMonths: 3,
  tranches: [
    ['A', 2100, 0.007, 'AAA'],
    ['B', 900, 0.011, 'A+'],
  ],
  terms: {
    servicing: { servicer: { name: 'Kitahama Trust Bank' }, collectionsPrepaid: true },
    guarantee: {
      guarantor: { name: 'Kitahama Trust Bank' },
      share: 1,
      refusalRate: 0.02,
      refusalProvision: 25 * MILLION,
    },
  },
  facts: [['loans.reported', 0, { loans: smeLoans(60, 3000 * MILLION, 0.01, 36) }]],
};

const BANKS = ['Brackwater Bank', 'Calloway Savings Bank', 'Dunmere Trust'];

const severalOriginators: DemoDeal = {
  subjectId: 'SME-MITSUBA',
  name: 'Mitsuba Regional Banks CLO',
  methodology: 'ri-sme-cdo',
  closedMonthsAgo: 2,
  reportEveryMonths: 3,
  tranches: [
    ['Senior', 3600, 0.007, 'AAA'],
    ['Mezzanine', 360, 0.014, 'AA'],
    ...BANKS.map((originator, index): Tranche => [
      `Sub ${index + 1}`,
      180,
      undefined,
      undefined,
      { originator },
    ]),
  ],
  terms: {
    pool: { amortisation: 'level' },
    originators: BANKS.map((name) => ({ name })),
    servicing: { servicer: { name: 'Dunmere Trust' }, collectionsPrepaid: true },
  },
  facts: [
    [
      'loans.reported',
      0,
      {
        loans: smeLoans(90, 4500 * MILLION, 0.008, 36).map((loan, index) => ({
          ...loan,
          originator: pick(BANKS, index),
        })),
      },
    ],
  ],
};

const AUTO_TRANCHES: Tranche[] = [
  ['A', 27_300, 0.009, 'AAA'],
  ['Sub', 2700],
];
const CURVE = [0.0022, 0.0055, 0.0088, 0.0114, 0.0133, 0.0145, 0.0151, 0.0153];

const autoLoans: DemoDeal = {
  subjectId: 'ABS-FENNICK',
  name: 'Fennick Auto Loan Trust 12',
  methodology: 'jcr-sf',
  closedMonthsAgo: 5,
  tranches: AUTO_TRANCHES,
  terms: {
    product: 'auto-loans',
    pool: {
      originalBalance: 30_000 * MILLION,
      obligorCount: 18_000,
      largestObligorShare: 0.0003,
      termMonths: 48,
      amortisation: 'level',
      yield: 0.028,
      recoveryRate: 0.15,
      recoveryLagMonths: 6,
      prepaymentRate: 0.1,
      delinquencyRate: 0.005,
    },
    waterfall: { feeRate: 0.006, trapsExcessSpread: true },
    cashReserve: 150 * MILLION,
    originators: [{ name: 'Fennick Motor Credit' }],
    servicing: { servicer: { name: 'Fennick Motor Credit' }, backupServicer: { name: 'Nagisato Leasing' } },
    legal: REMOTE,
    triggers: [{ metric: 'delinquency-rate', limit: 0.02, switchesTo: 'fast-pay' }],
  },
  facts: [
    [
      'default-history.reported',
      0,
      {
        vintages: [1.1, 0.95, 0.95].map((level, index) => ({
          vintage: `Series ${index + 1}`,
          curve: CURVE.map((rate, point) => ({
            month: 6 * (point + 1),
            cumulativeDefaultRate: Number((rate * level).toFixed(5)),
          })),
        })),
      },
    ],
    ...monthlyReports(30_000, 48, AUTO_TRANCHES, [9, 12, 10, 12]),
  ],
};

const corporateClo: DemoDeal = {
  subjectId: 'CLO-SEIRAN',
  name: 'Seiran Corporate CLO 1',
  methodology: 'jcr-sf',
  closedMonthsAgo: 2,
  reportEveryMonths: 3,
  tranches: [
    ['A', 7250, 0.006, 'AAA'],
    ['B', 1100, 0.009, 'A+'],
    ['Sub', 1150],
  ],
  terms: {
    product: 'clo',
    cashReserve: 20 * MILLION,
    pool: { recoveryRate: 0.2 },
    servicing: { servicer: { name: 'Dunmere Trust' }, collectionsPrepaid: true, backupProcedure: true },
    legal: REMOTE,
  },
  facts: [
    [
      'loans.reported',
      0,
      {
        loans: Object.keys(DEMO_RATINGS)
          .filter((obligor) => obligor !== 'Kitahama Trust Bank')
          .map((obligor) => ({
            obligor,
            balance: 500 * MILLION,
            termMonths: 36,
            industry: /bank|banque|trust/i.test(obligor) ? 'Banking' : obligor.split(' ').at(-1),
          })),
      },
    ],
  ],
};

const realEstate: DemoDeal = {
  subjectId: 'CMBS-TATEGAMI',
  name: 'Tategami Office Trust',
  methodology: 'jcr-sf',
  closedMonthsAgo: 7,
  reportEveryMonths: 3,
  tranches: [
    ['A', 9000, 0.011, 'AAA'],
    ['B', 4500, 0.016, 'A'],
    ['C', 2100, 0.024, 'BBB'],
  ],
  terms: {
    product: 'real-estate',
    properties: [
      { name: 'Tategami Kanda', netCashFlow: 560 * MILLION, capRate: 0.035 },
      { name: 'Tategami Hakata', netCashFlow: 405 * MILLION, capRate: 0.045 },
    ],
    sponsor: { name: 'Shirakumo Railway' },
    legal: REMOTE,
    triggers: [{ metric: 'ltv', limit: 0.75 }],
  },
  facts: [
    ['performance.reported', 3, { netCashFlow: 972 * MILLION }],
    ['performance.reported', 6, { netCashFlow: 951 * MILLION }],
  ],
};

const repackaged: DemoDeal = {
  subjectId: 'REPACK-TOKIWANO',
  name: 'Tokiwano Gas Repackaged Notes',
  methodology: 'jcr-sf',
  closedMonthsAgo: 6,
  reportEveryMonths: 0,
  tranches: [['Notes', 2000, 0.013, 'AA-']],
  terms: {
    product: 'repackaged',
    creditLinks: [{ name: 'Tokiwano Gas' }],
    swap: { counterparty: { name: 'Eastholm Kreditbank' }, kind: 'currency' },
    legal: REMOTE,
  },
};

const projectFinance: DemoDeal = {
  subjectId: 'PF-HINATANO',
  name: 'Hinatano Solar Finance',
  methodology: 'jcr-sf',
  closedMonthsAgo: 7,
  reportEveryMonths: 6,
  tranches: [['Senior', 6000, 0.019, 'A-']],
  terms: {
    product: 'project-finance',
    sponsor: { name: 'Kurobane Steel' },
    legal: REMOTE,
    triggers: [{ metric: 'dscr', limit: 2 }],
  },
  facts: [
    [
      'deal.adjusted',
      0,
      { quantitativeResults: { Senior: 'A-' }, reason: 'From the project cash flow model.' },
    ],
    ['performance.reported', 6, { netCashFlow: 520 * MILLION }],
  ],
};

/** A deal of each kind. The parties' ratings come from `demoObligors`. */
export const demoDeals = (today: IsoDate): unknown[] =>
  [
    deteriorating,
    earlierMinamo(5, 12, 17, 0.3, 0.05),
    earlierMinamo(6, 9, 23, 0.25, 0.04),
    guaranteed,
    severalOriginators,
    autoLoans,
    corporateClo,
    realEstate,
    repackaged,
    projectFinance,
  ].flatMap((deal) => eventsOf(deal, today));
