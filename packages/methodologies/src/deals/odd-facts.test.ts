import { endOfMonth } from '@notchwatch/events';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  adjusted,
  assessDealOf,
  CLOSING,
  event,
  history,
  jcrTerms,
  loans,
  party,
  report,
  riTerms,
  tape,
  tranches,
} from './testing.ts';

const oneOf = <const Value>(...values: Value[]) => fc.constantFrom(...values);
const perhaps = <const Value>(...values: Value[]) => fc.constantFrom<Value | undefined>(undefined, ...values);
const BANKS = ['Aoba Bank', 'Kaede Bank'];

const common = {
  legalMaturity: perhaps('2026-02-28', '2030-12-31'),
  cashReserve: perhaps(0, 30),
  pool: fc.record({
    originalBalance: perhaps(1000),
    obligorCount: perhaps(1, 5000, 5000),
    largestObligorShare: perhaps(0.001, 0.001, 1),
    termMonths: perhaps(1, 24, 24),
    amortisation: oneOf('bullet', 'level', 'annuity'),
    yield: oneOf(0, 0.05),
    annualDefaultRate: perhaps(0, 0.02, 1),
    recoveryRate: perhaps(0.4, 1),
    prepaymentRate: perhaps(1),
    delinquencyRate: perhaps(0, 1),
  }),
  waterfall: fc.record({
    principal: perhaps('pro-rata', 'fast-pay'),
    redemption: perhaps('bullet'),
    trapsExcessSpread: fc.boolean(),
  }),
  servicing: perhaps(
    { servicer: { name: 'Aoba Bank' } },
    { servicer: party('Aoba Bank', 'D'), holdingDays: 0 },
  ),
  triggers: perhaps(
    ['cumulative-default-rate', 'overcollateralisation', 'ltv', 'dscr', 'cash-reserve'].map((metric) => ({
      metric,
      limit: 0,
      switchesTo: 'sequential',
    })),
  ),
  originators: fc.constant(BANKS.map((name) => ({ name }))),
};
const plainStack = tranches({ balance: 700, coupon: 0.01 }, 100);

const terms = fc.oneof(
  fc
    .record({
      ...common,
      tranches: perhaps(
        plainStack,
        tranches(700, 100, ...BANKS.map((originator) => ({ balance: 50, originator }))),
      ),
      guarantee: perhaps(
        ...['AAA', 'A', 'D'].map((rating) => ({
          guarantor: party('Minato', rating),
          share: 1,
          jointSupport: true,
        })),
      ),
    })
    .map(riTerms),
  fc.record({ ...common, tranches: perhaps(plainStack) }).map(jcrTerms),
  fc.record(common).map((more) =>
    jcrTerms({
      ...more,
      product: 'real-estate',
      tranches: plainStack,
      properties: [{ name: 'Tower', netCashFlow: 50, capRate: 0.04 }],
    }),
  ),
);

const tapes = fc
  .record({
    count: oneOf(1, 4, 20),
    pd: perhaps(0, 0.03, 1),
    termMonths: perhaps(0, 2, 30),
    every: oneOf(1, 3, 99),
    month: oneOf(0, 0, 3),
    empty: oneOf(false, false, false, true),
  })
  .map(({ count, pd, termMonths, every, month, empty }) =>
    tape(
      loans(count, (index) => ({
        pd,
        termMonths,
        defaulted: (index + 1) % every === 0,
        originator: BANKS[index % 2],
        ...(empty && { balance: 0 }),
      })),
      endOfMonth(CLOSING, month),
    ),
  );

const reports = fc
  .record({
    month: oneOf(1, 3, 40),
    poolBalance: perhaps(0, 500, 1000),
    obligorCount: perhaps(0, 400),
    cumulativeDefaults: perhaps(0, 400),
    defaultedBalance: perhaps(50),
    netCashFlow: perhaps(-10, 0),
    tranches: perhaps(
      [{ trancheId: 'A', balance: 0 }],
      [
        { trancheId: 'A', balance: 0, writeDown: 700 },
        { trancheId: 'B', balance: 0 },
      ],
    ),
  })
  .map(({ month, ...data }) => report(data, endOfMonth(CLOSING, month)));

const others = fc.subarray([
  history({ vintages: [{ vintage: '2020', curve: [{ month: 6, cumulativeDefaultRate: 0.02 }] }] }),
  history({ vintages: [{ vintage: '2020', curve: [{ month: 6, cumulativeDefaultRate: 0 }] }] }),
  adjusted({ defaultMultiplier: 100, qualitativeNotches: 20 }),
]);

const quick = ['ri-sme-cdo', 'jcr-sf'].map((methodology) =>
  event('parameters.adopted', '2025-01-01', {
    methodology,
    version: 'quick',
    overrides: { simulation: { seed: 1, paths: 1000 } },
  }),
);

it('gives finite figures or a named cause, whatever valid facts come together', () => {
  const statuses: string[] = [];
  fc.assert(
    fc.property(
      terms,
      fc.array(tapes, { maxLength: 2 }),
      fc.array(reports, { maxLength: 2 }),
      others,
      (described, ...facts) => {
        const {
          status,
          missing = [],
          explanation,
          warnings,
        } = assessDealOf([described, ...facts.flat(), ...quick]);
        statuses.push(status);
        expect(missing.length > 0).toBe(status === 'refused' || status === 'insufficient-data');
        expect(JSON.stringify([explanation, warnings])).not.toMatch(/NaN|Infinity|undefined/);
      },
    ),
    { seed: 1, numRuns: 600 },
  );
  expect(statuses.filter((status) => status === 'scored').length).toBeGreaterThan(200);
});
