import { expect, it } from 'vitest';
import { assessDealOf, jcrTerms, report, tranches } from './testing.ts';

const terms = jcrTerms({
  pool: {
    originalBalance: 1000,
    obligorCount: 9000,
    largestObligorShare: 0.0002,
    termMonths: 48,
    annualDefaultRate: 0.02,
  },
  tranches: tranches(800),
});
const DATES = ['2026-01-31', '2026-02-28', '2026-03-31'];
const after = (...months: [late: number, unknown?: number][]) =>
  assessDealOf([
    terms,
    ...months.map(([late, unknownStatusBalance], index) =>
      report(
        {
          fromLoans: true,
          poolBalance: 1000,
          defaults: 0,
          delinquentBalance: late,
          delinquent30: 0,
          delinquent60: 0,
          delinquent90: late,
          unknownStatusBalance,
        },
        DATES[index],
      ),
    ),
  ]);
const warning = ({ warnings }: ReturnType<typeof after>, code: string) =>
  warnings.find((one) => one.code === code);

it('keeps the arrears of loans whose status goes blank, for as long as it is', () => {
  const blank = after([200], [0, 200], [0, 200]);
  expect(blank.outcome).toBe(after([200], [200], [200]).outcome);
  expect(warning(blank, 'delinquency-above-base-case')?.extent).toBe(0.2);
  expect(warning(blank, 'delinquency-status-missing')?.concern).toBe('data-quality');
});

it('keeps no more than is blank, and hides no rise', () => {
  expect(warning(after([200], [50, 100]), 'delinquency-above-base-case')?.extent).toBe(0.15);
  expect(warning(after([200], [300, 100]), 'delinquency-above-base-case')?.extent).toBe(0.3);
});
