import type { Trigger } from '@notchwatch/events';
import { modelOf, PRODUCTS, type Product } from '@notchwatch/events/deal-products';
import { LETTER_SYMBOLS } from '@notchwatch/ratings';
import { field, yesOrNo } from '../inputs/forms.ts';
import type { InputField } from '../inputs/values.ts';
import { choices } from '../ui/form.tsx';

type Details = Partial<InputField>;

const NEEDED: Details = { required: true };
const share = (path: string, label: string, details?: Details) =>
  field('percent', path, label, { range: [0, 100], ...details });
const amount = (path: string, label: string, details?: Details) =>
  field('number', path, label, { range: [0, 1e18], ...details });
const flag = (path: string, label: string, hint?: string) =>
  field('flag', path, label, { options: yesOrNo('Yes', 'No'), hint });
const oneOf = (path: string, label: string, codes: readonly string[], hint?: string) =>
  field('text', path, label, { options: choices(codes), hint });
const party = (path: string, label: string) => field('text', `${path}.name`, label, { alone: true });
const ratingTrigger = (part: string, label: string) =>
  field('text', `${part}.ratingTrigger`, label, { options: LETTER_SYMBOLS });

export const DEAL = [
  field('text', 'name', 'Name'),
  field('text', 'methodology', 'Methodology', { ...NEEDED, options: ['jcr-sf', 'ri-sme-cdo'] }),
  oneOf('product', 'Product', Object.keys(PRODUCTS), 'A pool of receivables, if not given.'),
  field('date', 'closingDate', 'Closing date'),
  field('date', 'legalMaturity', 'Legal maturity'),
  field('text', 'country', 'Country of the assets', { hint: 'Two letters, such as JP.' }),
  amount('cashReserve', 'Cash reserve'),
];

export const POOL = [
  amount('pool.originalBalance', 'Original balance'),
  amount('pool.obligorCount', 'Number of obligors'),
  share('pool.largestObligorShare', 'Largest obligor'),
  amount('pool.termMonths', 'Term, in months'),
  share('pool.annualDefaultRate', 'Base-case defaults a year'),
  share('pool.recoveryRate', 'Recovery rate'),
  share('pool.yield', 'Yield'),
  oneOf('pool.amortisation', 'Amortisation', ['bullet', 'level', 'annuity'], 'Bullet, if not given.'),
];

export const TRANCHE = [
  field('text', 'trancheId', 'Class', NEEDED),
  amount('balance', 'Balance at closing', NEEDED),
  share('coupon', 'Fixed coupon'),
  flag('rated', 'Rated', 'No for a retained piece.'),
];

export const MORE_OF_TRANCHE = [
  field('text', 'name', 'Name of the class'),
  field('text', 'securityId', 'Security ID', { hint: 'By which funds hold it.' }),
  share('margin', 'Floating margin', { range: [-10, 100] }),
  share('couponCap', 'Coupon cap'),
  share('couponFloor', 'Coupon floor'),
  flag('pariPassu', 'Ranks with the class before'),
  flag('deferrable', 'Interest may be deferred'),
  oneOf('pays', 'Pays', ['principal-and-interest', 'principal-only', 'interest-only']),
  party('guarantor', 'Guarantor'),
];

type Unit = 'percent' | 'ratio' | 'amount';

export const METRICS: Readonly<
  Record<Trigger['metric'], readonly [words: string, limit: 'Ceiling' | 'Floor', unit: Unit]>
> = {
  'cumulative-default-rate': ['Cumulative default rate', 'Ceiling', 'percent'],
  'default-rate': ['Annualised default rate', 'Ceiling', 'percent'],
  'delinquency-rate': ['Delinquency rate', 'Ceiling', 'percent'],
  'excess-spread-rate': ['Excess spread rate', 'Floor', 'percent'],
  overcollateralisation: ['Overcollateralisation', 'Floor', 'ratio'],
  'principal-coverage': ['Principal coverage', 'Floor', 'ratio'],
  'interest-coverage': ['Interest coverage', 'Floor', 'ratio'],
  'cash-reserve': ['Cash reserve', 'Floor', 'amount'],
  ltv: ['LTV', 'Ceiling', 'percent'],
  dscr: ['DSCR', 'Floor', 'ratio'],
};

export const metricOf = (metric: string) => Object.entries(METRICS).find(([name]) => name === metric)?.[1];

export const METRIC = field('text', 'metric', 'Measure', {
  ...NEEDED,
  options: Object.entries(METRICS).map(([name, [words]]) => [name, words] as const),
});

export function limitOf(metric: string): InputField {
  const [, label = 'Limit', unit] = metricOf(metric) ?? [];
  if (unit === 'percent')
    return share('limit', label, { ...NEEDED, range: [0, metric === 'ltv' ? 1000 : 100] });
  if (unit !== 'ratio') return amount('limit', label, NEEDED);
  // 102 is a percentage, and would always be breached. 0.02 is the excess alone, and never would be.
  return amount('limit', label, { ...NEEDED, range: [0.5, 10], hint: 'A ratio, such as 1.2 for 120%.' });
}

export const TRIGGER = [
  field('text', 'name', 'Name of the trigger'),
  oneOf('switchesTo', 'A breach switches principal to', ['sequential', 'fast-pay']),
];

export const moreOfTrigger = (trancheIds: readonly string[]) => [
  field('text', 'trancheId', 'Coverage of class', {
    options: trancheIds,
    hint: 'And all that rank above it.',
  }),
  field('number', 'daysPastDue', 'Days past due', { options: ['30', '60', '90'], hint: 'For delinquency.' }),
  field('number', 'averagePeriods', 'Reports averaged', { range: [1, 36] }),
  field('number', 'gracePeriods', 'Reports of grace', { range: [0, 36] }),
  field('number', 'curePeriods', 'Reports to cure', { range: [1, 36] }),
  flag('irreversible', 'A breach never ends'),
  flag('divertsInterest', 'A breach diverts interest'),
  flag('endsRevolving', 'A breach ends revolving'),
  field('date', 'testedFrom', 'Tested from', { hint: 'As after a waiver.' }),
];

export const STEP = [
  field('date', 'from', 'From date'),
  field('number', 'fromMonth', 'Or from month', { range: [1, 600] }),
];

export const PARTY = [field('text', 'name', 'Name of the party', { ...NEEDED, alone: true })];

export const PROPERTY = [
  field('text', 'name', 'Name of the property', NEEDED),
  amount('netCashFlow', 'Net cash flow a year', NEEDED),
  share('capRate', 'Cap rate', NEEDED),
];

/** The parts that many deals leave out. */
export const FURTHER: Readonly<Record<string, readonly InputField[]>> = {
  'Waterfall and structure': [
    oneOf('waterfall.principal', 'Principal is paid', ['sequential', 'pro-rata', 'fast-pay']),
    oneOf('waterfall.redemption', 'Redemption', ['pass-through', 'bullet']),
    share('waterfall.feeRate', 'Fees a year'),
    flag('waterfall.trapsExcessSpread', 'Traps excess spread'),
    field('date', 'revolving.until', 'Revolves until'),
    share('cleanUpCall.poolFactor', 'Clean-up call at'),
    share('referenceRate', 'Reference rate', { range: [-10, 100] }),
    field('number', 'testEveryMonths', 'Months between tests', { range: [1, 12] }),
    flag('foreignCurrency', 'Notes in a foreign currency'),
    flag('preliminary', 'Preliminary'),
  ],
  'More about the pool': [
    share('pool.prepaymentRate', 'Prepayments a year'),
    share('pool.delinquencyRate', 'Base-case delinquency'),
    field('number', 'pool.recoveryLagMonths', 'Months to recover', { range: [0, 120] }),
    share('pool.floatingShare', 'Floating loans'),
    field('text', 'pool.borrowers', 'Borrowers', {
      options: [
        ['sme', 'SME'],
        ['corporate', 'Corporate'],
      ],
    }),
    share('dilution', 'Dilution'),
    share('interestMismatch', 'Interest mismatch'),
  ],
  Servicing: [
    party('servicing.servicer', 'Servicer'),
    party('servicing.backupServicer', 'Backup servicer'),
    field('number', 'servicing.holdingDays', 'Days that it holds collections', { range: [0, 366] }),
    ratingTrigger('servicing', 'It must prepay below'),
    flag('servicing.collectionsPrepaid', 'Collections are prepaid'),
    flag('servicing.insuredBank', 'It is an insured bank'),
    flag('servicing.backupProcedure', 'A backup procedure is laid down'),
  ],
  'Sponsor, swap, facility and guarantee': [
    party('sponsor', 'Sponsor'),
    party('swap.counterparty', 'Swap counterparty'),
    oneOf('swap.kind', 'Kind of swap', ['interest-rate', 'currency']),
    ratingTrigger('swap', 'The counterparty must post below'),
    party('liquidityFacility.provider', 'Liquidity provider'),
    amount('liquidityFacility.limit', 'Limit of the facility'),
    field('date', 'liquidityFacility.expires', 'The facility expires'),
    party('guarantee.guarantor', 'Guarantor of the pool'),
    share('guarantee.share', 'Guaranteed part of each claim'),
  ],
  'Legal tests': [
    flag('legal.trueSale', 'True sale'),
    flag('legal.noAvoidance', 'The transfer cannot be set aside'),
    flag('legal.perfection', 'Perfected against third parties'),
    flag('legal.obligorPerfection', 'Perfected against the debtor'),
    flag('legal.restrictedBusiness', 'Restricted business'),
    flag('legal.independentDirectors', 'Independent directors'),
    flag('legal.separateCapital', 'Separate capital'),
    flag('legal.nonPetition', 'Non-petition clause'),
  ],
};

export const modelNamed = (product: string) =>
  modelOf(product in PRODUCTS ? (product as Product) : undefined);
