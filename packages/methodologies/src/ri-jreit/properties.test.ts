import { addMonths } from '@notchwatch/events';
import { LETTER_SYMBOLS } from '@notchwatch/ratings';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { BN, DATE, financials, graded, notch, outlook, own, rated, reitOn } from './fixtures.ts';

const between = (min: number, max: number) =>
  fc.integer({ min: 0, max: 100 }).map((step) => min + ((max - min) * step) / 100);
const anyNotch = fc.nat(LETTER_SYMBOLS.length - 1);
const PARTIES = ['Sponsor 0', 'Sponsor 1', 'Tenant 0', 'Tenant 1', 'Lender 0', 'Lender 1'];

const reits = fc.record({
  properties: fc.array(
    fc.record({
      weight: fc.integer({ min: 1, max: 5 }),
      location: fc.constantFrom('Tokyo', 'Osaka', 'Sendai'),
      use: fc.constantFrom('office', 'retail', 'hotel'),
      occupancy: between(0.85, 1),
      tenant: fc.nat(3),
    }),
    { minLength: 2, maxLength: 8 },
  ),
  loans: fc.array(
    fc.record({
      weight: fc.integer({ min: 1, max: 5 }),
      months: fc.integer({ min: 1, max: 96 }),
      lender: fc.nat(3),
      fixedRate: fc.boolean(),
    }),
    { minLength: 1, maxLength: 8 },
  ),
  lines: fc.array(
    fc.record({ undrawn: between(0, 30), months: fc.integer({ min: 1, max: 36 }), lender: fc.nat(1) }),
    { maxLength: 2 },
  ),
  notches: fc.array(anyNotch, { minLength: PARTIES.length, maxLength: PARTIES.length }),
  debt: between(20, 130),
  cash: between(0, 30),
  noi: between(1, 6),
  rentGrowth: between(-0.02, 0.04),
  payoutRatio: between(0.91, 1),
  monthsOn: fc.integer({ min: 1, max: 8 }),
});
type Made = typeof reits extends fc.Arbitrary<infer Value> ? Value : never;

const inMonths = (months: number) => addMonths('2026-03-15', months);
const shareOf = (item: { weight: number }, all: readonly { weight: number }[]) =>
  item.weight / all.reduce((sum, { weight }) => sum + weight, 0);

function scored(made: Made, { name = (text: string) => text, reversed = false, more = [] as object[] } = {}) {
  const ordered = <Item>(items: Item[]) => (reversed ? items.toReversed() : items);
  const properties = made.properties.map((held, index) => ({
    name: name(`Building ${index}`),
    location: held.location,
    use: held.use,
    occupancy: held.occupancy,
    acquisitionPrice: 200 * BN * shareOf(held, made.properties),
    mainTenant: name(`Tenant ${held.tenant}`),
  }));
  const borrowings = made.loans.map((loan) => ({
    lender: name(`Lender ${loan.lender}`),
    balance: made.debt * BN * shareOf(loan, made.loans),
    maturityDate: inMonths(loan.months),
    rate: 0.01,
    fixedRate: loan.fixedRate,
  }));
  const lines = made.lines.map(({ lender, undrawn, months }) => ({
    lender: name(`Lender ${lender}`),
    undrawn: undrawn * BN,
    expiryDate: inMonths(months),
  }));
  const sponsors = [0, 1].map((index) => ({ name: name(`Sponsor ${index}`), stake: 0.5 }));
  const result = reitOn(
    addMonths(DATE, made.monthsOn),
    own('properties.reported', { properties: ordered(properties) }),
    own('debt.reported', { borrowings: ordered(borrowings), commitmentLines: ordered(lines) }),
    financials({ cash: made.cash * BN, tenantDeposits: 5 * BN, noi: made.noi * BN, capex: 0.5 * BN }),
    own('reit.described', { sponsors: ordered(sponsors), payoutRatio: made.payoutRatio }),
    outlook({ rentGrowth: made.rentGrowth }),
    ...ordered(PARTIES.map((party, index) => rated(name(party), LETTER_SYMBOLS[made.notches[index]!]!))),
    ...more,
  );
  expect(result.status).toBe('scored');
  return result;
}

const sooner = (loan: Made['loans'][number], part: number) => ({
  ...loan,
  months: loan.months - Math.ceil(part * 24),
});
const WORSE: Record<string, (made: Made, part: number, pick: number) => Partial<Made>> = {
  'a weaker party': ({ notches }, part, pick) => ({
    notches: notches.map((one, index) =>
      index === pick % notches.length ? Math.max(one, Math.round(part * 21)) : one,
    ),
  }),
  'less cash': ({ cash }, part) => ({ cash: cash * (1 - part) }),
  'a line less': ({ lines }) => ({ lines: lines.slice(1) }),
  'earlier maturities': ({ loans }, part) => ({ loans: loans.map((loan) => sooner(loan, part)) }),
  'more debt': ({ debt }, part) => ({ debt: debt * (1 + part) }),
  'lower cash flow': ({ noi }, part) => ({ noi: noi - 7 * part }),
  'time with no report': ({ monthsOn }, part) => ({ monthsOn: monthsOn + Math.ceil(part * 24) }),
};
const SEEDED = { seed: 15, numRuns: 40 };

it.each(Object.entries(WORSE))('never rates better for %s', (_, worsen) => {
  fc.assert(
    fc.property(reits, between(0, 1), fc.nat(5), (made, part, pick) => {
      const [before, after] = [scored(made), scored({ ...made, ...worsen(made, part, pick) })];
      expect(notch(after)).toBeGreaterThanOrEqual(notch(before));
      expect(after.metrics.liquidityShortfall).toBeGreaterThanOrEqual(
        Number(before.metrics.liquidityShortfall),
      );
    }),
    SEEDED,
  );
});

// R&I credits a spread of repayment dates, which moving one loan can widen, so that grade is held still.
it('never rates better for one earlier maturity', () => {
  const more = [graded({ 'maturity-concentration': 'moderate' })];
  fc.assert(
    fc.property(reits, between(0, 1), (made, part) => {
      const loans = made.loans.map((loan, index) => (index ? loan : sooner(loan, part)));
      expect(notch(scored({ ...made, loans }, { more }))).toBeGreaterThanOrEqual(
        notch(scored(made, { more })),
      );
    }),
    SEEDED,
  );
});

it('gives the same result whatever the names and their order', () => {
  const name = (text: string) =>
    text.replace(/(\w+) (\d)/, (_, kind: string, index: string) => `${'ZYXWVUTS'[Number(index)]}ora ${kind}`);
  const essence = ({ outcome, metrics, warnings }: ReturnType<typeof scored>) => ({
    outcome,
    codes: warnings.flatMap(({ code, concern }) => (concern ? [code] : [])),
    metrics: Object.values(metrics).map((value) =>
      typeof value === 'number' ? Number(value.toPrecision(10)) : value,
    ),
  });
  fc.assert(
    fc.property(reits, (made) => {
      expect(essence(scored(made, { name, reversed: true }))).toEqual(essence(scored(made)));
    }),
    SEEDED,
  );
});
