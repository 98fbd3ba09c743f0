import { endOfMonth, type ServicerReport } from '@notchwatch/events';
import { CLOSING } from './testing.ts';

// For tests: an invented pool, worked month by month without any of the methodologies' code.

export const LIFE_TERMS = {
  product: 'consumer-loans',
  legalMaturity: endOfMonth(CLOSING, 66),
  pool: {
    originalBalance: 10_000_000,
    obligorCount: 20_000,
    largestObligorShare: 0.0002,
    termMonths: 50,
    amortisation: 'level',
    yield: 0.06,
    annualDefaultRate: 0.015,
    recoveryRate: 0.3,
    recoveryLagMonths: 3,
    prepaymentRate: 0.06,
    delinquencyRate: 0.012,
  },
  tranches: [
    { trancheId: 'A', balance: 8_500_000, coupon: 0.02 },
    { trancheId: 'B', balance: 800_000, coupon: 0.03 },
  ],
  waterfall: { feeRate: 0.01 },
  cashReserve: 100_000,
};

/** With 35%, 60% and 80% rolling on, this share falling behind each month gives defaults of 1.5% a year. */
export const USUAL_ENTRY = (1 - 0.985 ** (1 / 12)) / (0.35 * 0.6 * 0.8);

/** Each month's report, when this multiple of the usual share of the pool falls behind in it. */
export function poolLife(months: number, stressAt: (month: number) => number = () => 1) {
  let pool = LIFE_TERMS.pool.originalBalance;
  let [late30, late60, late90] = [pool * USUAL_ENTRY, pool * USUAL_ENTRY * 0.35, pool * USUAL_ENTRY * 0.21];
  let [a, b, cumulativeDefaults] = [8_500_000, 800_000, 0];
  const defaulted: number[] = [];
  return Array.from({ length: months }, (_, index): [Omit<ServicerReport, 'subjectId'>, string] => {
    const [openingBalance, defaults] = [pool, 0.8 * late90];
    const scheduled = (pool - defaults) / (LIFE_TERMS.pool.termMonths - index);
    const prepayments = (pool - defaults - scheduled) * (1 - 0.94 ** (1 / 12));
    const principalCollected = scheduled + prepayments;
    const recoveries = 0.3 * (defaulted[index - 3] ?? 0);
    pool -= principalCollected + defaults;
    const kept = pool / openingBalance;
    [late30, late60, late90] = [
      pool * USUAL_ENTRY * stressAt(index + 1),
      0.35 * late30 * kept,
      0.6 * late60 * kept,
    ];
    defaulted.push(defaults);
    cumulativeDefaults += defaults;
    const toA = Math.min(a, principalCollected + recoveries);
    [a, b] = [a - toA, Math.max(b - (principalCollected + recoveries - toA), 0)];
    const report = {
      openingBalance,
      principalCollected,
      prepayments,
      interestCollected: (openingBalance * 0.06) / 12,
      poolBalance: pool,
      cumulativeDefaults,
      recoveries,
      delinquent30: late30,
      delinquent60: late60,
      delinquent90: late90,
      cashReserve: 100_000,
      tranches: [
        { trancheId: 'A', balance: a },
        { trancheId: 'B', balance: b },
      ],
    };
    return [report, endOfMonth(CLOSING, index + 1)];
  });
}
