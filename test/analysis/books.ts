/** Small invented subjects of each kind, and generators of them. */
import { addDays, parseEvent, recordInMemory, subjectIdOf } from '@notchwatch/events';
import { inputsOn, stepSchema, supposing, type StepInput } from '@notchwatch/analysis';
import { assess, indexShared } from '@notchwatch/methodologies';
import { letterSymbol, moodysSymbol } from '@notchwatch/ratings';
import fc from 'fast-check';
import { event, SOUND_SERVICING } from '../support/events.ts';

export const [OCTOBER, NOVEMBER, TODAY] = ['2026-10-31', '2026-11-30', '2026-12-10'];
export const BANKS = ['Alder Bank', 'Birch Bank', 'Cedar Corp', 'Dogwood Gas', 'Elm Finance', 'Fir Rail'];
export const FUND_METHODOLOGIES = ['jcr-fund', 'moodys-mmf'];

export const ratingFor = (methodology: string, notch: number) =>
  methodology === 'moodys-mmf'
    ? { agency: "Moody's", rating: moodysSymbol(notch) }
    : { agency: methodology.startsWith('ri-') ? 'R&I' : 'JCR', rating: letterSymbol(notch) };

export const moved = (methodology: string, date: string, issuer: string, notch: number, more = {}) =>
  event('rating.changed', date, { issuer, ...ratingFor(methodology, notch), ...more });

export interface Position {
  readonly issuer: string;
  readonly notch?: number;
  readonly value: number;
  /** From the end of November. */
  readonly days?: number;
}

export function fund(
  subjectId: string,
  methodology: string,
  date: string,
  positions: readonly Position[],
  { cash = 0, ...more } = {},
) {
  const holdings = positions.map(({ issuer, notch, value, days = 60 }) => ({
    securityId: `${issuer}-${days}`,
    issuer,
    instrumentType: 'bond',
    marketValue: value,
    maturityDate: addDays(NOVEMBER, days),
    ratings: notch ? [ratingFor(methodology, notch)] : undefined,
  }));
  const all = cash > 0 ? [...holdings, { instrumentType: 'cash', marketValue: cash }] : holdings;
  return event('holdings.reported', date, { subjectId, methodology, holdings: all, ...more });
}

/** One line for each of some banks. */
export const positions = fc.uniqueArray(
  fc.record({
    issuer: fc.constantFrom(...BANKS),
    notch: fc.integer({ min: 1, max: 8 }),
    value: fc.integer({ min: 1, max: 100 }),
    days: fc.constantFrom(20, 60, 200),
  }),
  { minLength: 2, maxLength: 6, selector: ({ issuer }) => issuer },
);

/** 400 equal one-year loans. At a PD of 2% they need 10%, 8%, 6% and 5% for AAA, AA, A and BBB. */
export const tape = (subjectId: string, date: string, pd: number) =>
  event('loans.reported', date, {
    subjectId,
    loans: Array.from({ length: 400 }, (_, index) => ({
      obligor: `Borrower ${index}`,
      balance: 1,
      pd,
      termMonths: 12,
      industry: `Industry ${index % 20}`,
      region: `Region ${index % 10}`,
    })),
  });

/** The senior tranche has 10.5% under it, and the mezzanine 6.25%. */
export const deal = (subjectId: string, terms = {}) => [
  event('deal.described', OCTOBER, {
    subjectId,
    methodology: 'ri-sme-cdo',
    pool: { amortisation: 'bullet' },
    servicing: SOUND_SERVICING,
    tranches: [
      { trancheId: 'A', balance: 358 },
      { trancheId: 'B', balance: 17 },
      { trancheId: 'C', balance: 25, rated: false },
    ],
    ...terms,
  }),
  tape(subjectId, OCTOBER, 0.02),
];

/** A note that follows the weaker of two banks. */
export const linkedNote = (subjectId: string, notches: readonly number[]) =>
  event('deal.described', OCTOBER, {
    subjectId,
    methodology: 'jcr-sf',
    product: 'credit-linked',
    tranches: [{ trancheId: 'N', balance: 100 }],
    creditLinks: notches.map((notch, index) => ({
      name: BANKS[index],
      ratings: [ratingFor('jcr-sf', notch)],
    })),
  });

export const financials = (subjectId: string, date: string, noi: number) =>
  event('financials.reported', date, {
    subjectId,
    months: 6,
    rentalRevenue: 7e9,
    noi,
    depreciation: 1e9,
    managementFees: 5e8,
    interestExpense: 4e8,
    cash: 0,
    tenantDeposits: 0,
  });

/** Twenty offices worth 200 bn with 80 bn of debt, sponsored by Alder Bank. */
export const reit = (subjectId: string, sponsorNotch = 5) => [
  event('reit.described', OCTOBER, {
    subjectId,
    sponsors: [{ name: BANKS[0], ratings: [ratingFor('ri-jreit', sponsorNotch)] }],
  }),
  event('properties.reported', OCTOBER, {
    subjectId,
    properties: Array.from({ length: 20 }, (_, index) => ({
      name: `Building ${index}`,
      location: 'Tokyo',
      use: 'office',
      acquisitionPrice: 9e9,
      appraisalValue: 1e10,
      builtYear: 2020,
      occupancy: 0.99,
    })),
  }),
  event('debt.reported', OCTOBER, {
    subjectId,
    borrowings: Array.from({ length: 10 }, (_, index) => ({
      lender: `Lender ${index}`,
      balance: 8e9,
      maturityDate: `${2028 + index}-06-30`,
      rate: 0.01,
      fixedRate: true,
    })),
  }),
  financials(subjectId, OCTOBER, 5e9),
];

export const parsed = (inputs: readonly unknown[]) =>
  inputs.flat().map((input) => {
    const result = parseEvent(input);
    if ('problems' in result) throw new Error(JSON.stringify(result.problems));
    return result.event;
  });

/** The record of the one subject that the events describe. */
export function recordOf(...inputs: unknown[]) {
  const all = recordInMemory(parsed(inputs));
  const events = all.filter(subjectIdOf);
  return { subjectId: subjectIdOf(events[0]), events, sharedIndex: indexShared(all) };
}

export function assessedOn(date: string, ...events: unknown[]) {
  const inputs = inputsOn(recordOf(...events), date);
  const assessment = assess(inputs);
  return { inputs, assessment, result: assessment };
}

export const whatIf = (events: readonly unknown[], ...steps: StepInput[]) =>
  supposing(
    recordOf(...events),
    { events: [], steps: steps.map((step) => stepSchema.parse(step)) },
    TODAY,
    true,
  )?.whatIf;
