import { addMonths, endOfMonth } from '@notchwatch/events';
import { event, SOUND_SERVICING } from './events.ts';

/**
 * A deal that closed eleven month-ends before its latest report, with all its tranches rated AAA. Defaults run at four times
 * the base case. A has half the pool beneath it, and B and C only 2% and 1%, so A holds and the other two fall.
 */
export function souringDeal(subjectId: string, latestReport: string) {
  const closingDate = endOfMonth(addMonths(latestReport, -11), 0);
  const balances = { A: 500, B: 480, C: 10 };
  return [
    event('deal.described', closingDate, {
      subjectId,
      name: `Pier Auto Trust ${subjectId}`,
      methodology: 'jcr-sf',
      product: 'auto-loans',
      closingDate,
      legalMaturity: addMonths(closingDate, 72),
      pool: {
        originalBalance: 1000,
        obligorCount: 5000,
        largestObligorShare: 0.0004,
        termMonths: 48,
        annualDefaultRate: 0.01,
        yield: 0.02,
      },
      tranches: Object.entries(balances).map(([trancheId, balance]) => ({
        trancheId,
        balance,
        coupon: 0.01,
      })),
      servicing: SOUND_SERVICING,
      triggers: [{ metric: 'cumulative-default-rate', limit: 0.03 }],
    }),
    ...Object.keys(balances).map((trancheId) =>
      event('rating.assigned', closingDate, { subjectId, trancheId, rating: 'AAA' }),
    ),
    ...[6, 11].map((month) =>
      event('performance.reported', endOfMonth(closingDate, month), {
        subjectId,
        poolBalance: 1000 - 20 * month,
        cumulativeDefaults: 3 * month,
        tranches: Object.entries({ ...balances, A: 500 - 20 * month }).map(([trancheId, balance]) => ({
          trancheId,
          balance,
        })),
      }),
    ),
  ];
}
