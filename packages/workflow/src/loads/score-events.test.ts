import { eventOf } from '@notchwatch/events';
import { expect, it } from 'vitest';
import { scoreEvents } from './score-events.ts';

const terms = (subjectId: string) =>
  eventOf('deal.described', '2026-06-30', {
    subjectId,
    methodology: 'jcr-sf',
    legalMaturity: '2027-02-28',
    pool: {
      originalBalance: 1000,
      obligorCount: 9000,
      largestObligorShare: 0.0002,
      termMonths: 3,
      annualDefaultRate: 0.01,
    },
    tranches: [{ trancheId: 'A', balance: 600 }],
  });
const scored = (more: ReturnType<typeof eventOf>[], asOf?: string) =>
  scoreEvents([terms('D1'), ...more], '2026-12-24', { asOf }).find(({ subjectId }) => subjectId === 'D1');
const report = (subjectId: string) =>
  eventOf('performance.reported', '2027-03-31', { subjectId, defaults: 0 });

it("does not let another subject's dates, or a stranger's rating, take a deal past its maturity", () => {
  const news = eventOf('rating.changed', '2062-01-05', { issuer: 'Elm', agency: 'JCR', rating: 'A' });
  expect(scored([])?.outcome).not.toBe('D');
  expect(scored([terms('D2'), report('D2'), news])).toEqual(scored([]));
});

it('lets its own dates and a given date do so', () => {
  expect([scored([report('D1')])?.outcome, scored([], '2027-03-01')?.outcome]).toEqual(['D', 'D']);
});
