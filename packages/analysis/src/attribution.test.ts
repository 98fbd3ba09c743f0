import { eventOf } from '@notchwatch/events';
import { assessEvents } from '@notchwatch/methodologies';
import { expect, it } from 'vitest';
import { explainOutcome } from './attribution.ts';

const terms = () =>
  eventOf('deal.described', '2025-12-31', {
    subjectId: 'D1',
    methodology: 'jcr-sf',
    pool: {
      originalBalance: 1000,
      obligorCount: 9000,
      largestObligorShare: 0.0002,
      termMonths: 48,
      amortisation: 'level',
      annualDefaultRate: 0.02,
      delinquencyRate: 0.01,
    },
    tranches: [{ trancheId: 'A', balance: 780 }],
    servicing: {
      servicer: { name: 'Elm', ratings: [{ rating: 'AAA' }] },
      collectionsPrepaid: true,
      backupProcedure: true,
    },
  });
const report = (more: object, ofTranche: object = {}) =>
  eventOf('performance.reported', '2026-01-31', {
    subjectId: 'D1',
    poolBalance: 979,
    defaults: 1,
    tranches: [{ trancheId: 'A', balance: 760, ...ofTranche }],
    ...more,
  });

function sentenceAfter(...events: ReturnType<typeof eventOf>[]): string {
  const [before, after] = [[terms()], events].map((all) => assessEvents(all, '2026-01-31').assessments[0]);
  if (!before || !after) throw new Error('Not assessed');
  return explainOutcome(before, after, [{ cause: 'news', words: 'the news', result: after }], 'A').sentence;
}

it('names a default, and no figure that improved', () => {
  expect(sentenceAfter(terms(), report({}, { interestShortfall: 1 }))).toBe(
    'The outcome moved through the news; the class is set by a default (interest is unpaid).',
  );
});

it('names a cap', () => {
  expect(
    sentenceAfter(
      terms(),
      eventOf('deal.adjusted', '2026-01-15', {
        subjectId: 'D1',
        reason: 'Test',
        marketRiskCap: 'BBB',
      }),
      report({}),
    ),
  ).toMatch(/^The outcome moved through the news; the class is set by a cap \(/);
});

it('names the arrears behind a fall', () => {
  const sentence = sentenceAfter(
    terms(),
    report({ delinquentBalance: 244.75, delinquent30: 0, delinquent90: 244.75 }),
  );
  expect(sentence).toContain('delinquent loans are 25.00% of the pool');
  expect(sentence).not.toMatch(
    /(Break-even default rate|Available enhancement) rose|Required enhancement for \w+ fell/,
  );
});
