import {
  dependenceOf,
  monthEnds,
  rankObligors,
  restoringSales,
  runBriefly,
  smallestDowngrade,
} from '@notchwatch/analysis';
import { methodologyOf, outcomesOf, runMethodology } from '@notchwatch/methodologies';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { event, SOUND_SERVICING } from '../support/events.ts';
import {
  assessedOn,
  BANKS,
  fund,
  FUND_METHODOLOGIES,
  linkedNote,
  moved,
  NOVEMBER,
  OCTOBER,
  positions,
  ratingFor,
  recordOf,
  reit,
  TODAY,
} from './books.ts';

const notch = fc.integer({ min: 1, max: 9 });
const subjects = fc.oneof(
  {
    weight: 8,
    arbitrary: fc
      .tuple(fc.constantFrom(...FUND_METHODOLOGIES), positions, fc.constantFrom(0, 50, 2000))
      .map(([methodology, held, cash]) => ({
        methodology,
        events: [fund('F', methodology, NOVEMBER, held, { cash })],
        rated: held,
      })),
  },
  {
    weight: 1,
    arbitrary: fc.tuple(notch, notch).map((notches) => ({
      methodology: 'jcr-sf',
      events: [linkedNote('D', notches)],
      rated: notches.map((start, at) => ({ issuer: BANKS[at], notch: start })),
    })),
  },
  {
    weight: 1,
    arbitrary: notch.map((start) => ({
      methodology: 'ri-jreit',
      events: reit('R', start),
      rated: [{ issuer: BANKS[0], notch: start }],
    })),
  },
);

test('the smallest downgrade, and who breaks a rating within three notches, agree with trying every real rating change', () => {
  const answers = new Set<number | undefined>();
  fc.assert(
    fc.property(subjects, ({ methodology, events, rated }) => {
      const subject = assessedOn(TODAY, ...events);
      const now = JSON.stringify(outcomesOf(subject.result));
      const leastFor = new Map<string, number>();
      for (const { issuer, notch: start } of rated) {
        for (let notches = 1; start + notches <= 21 && !leastFor.has(issuer); notches++) {
          const after = assessedOn(TODAY, ...events, moved(methodology, TODAY, issuer, start + notches));
          if (JSON.stringify(outcomesOf(after.result)) !== now) leastFor.set(issuer, notches);
        }
      }
      const least = leastFor.size > 0 ? Math.min(...leastFor.values()) : undefined;
      answers.add(least);

      const { smallest, unsearched } = smallestDowngrade(subject);
      expect([smallest?.notches, smallest && leastFor.get(smallest.name), unsearched]).toEqual([
        least,
        least ?? null,
        0,
      ]);
      const within = dependenceOf(subject, 3);
      expect(within.breaks.map(({ name }) => name).sort()).toEqual(
        [...leastFor].flatMap(([name, notches]) => (notches <= 3 ? [name] : [])).sort(),
      );
      expect(within.smallest?.notches).toBe(least && least <= 3 ? least : undefined);
    }),
    { seed: 7, numRuns: 80 },
  );
  expect(answers.size).toBeGreaterThan(5);
});

test('in a simulated pool too, the search agrees with a whole run for every obligor and number of notches', () => {
  const loan = fc.record({
    notch: fc.integer({ min: 3, max: 10 }),
    balance: fc.integer({ min: 5, max: 40 }),
  });
  const answers = new Set<number | undefined>();
  fc.assert(
    fc.property(
      fc.array(loan, { minLength: 3, maxLength: 4 }),
      fc.integer({ min: 3, max: 7 }),
      (loans, tenths) => {
        const pool = loans.reduce((total, { balance }) => total + balance, 0);
        const subject = assessedOn(
          TODAY,
          event('parameters.adopted', OCTOBER, {
            methodology: 'jcr-sf',
            version: 'quick',
            overrides: { simulation: { seed: 1, paths: 2000 } },
          }),
          event('deal.described', OCTOBER, {
            subjectId: 'D',
            methodology: 'jcr-sf',
            product: 'clo',
            servicing: SOUND_SERVICING,
            tranches: [
              { trancheId: 'A', balance: (pool * tenths) / 10 },
              { trancheId: 'B', balance: (pool * (10 - tenths)) / 10, rated: false },
            ],
          }),
          event('loans.reported', OCTOBER, {
            subjectId: 'D',
            loans: loans.map(({ notch: start, balance }, at) => ({
              obligor: BANKS[at],
              balance,
              termMonths: 12,
              industry: `Industry ${at % 2}`,
              ratings: [ratingFor('jcr-sf', start)],
            })),
          }),
        );
        const { inputs, result } = subject;
        expect(runBriefly(inputs).exposures).toEqual(result.exposures);
        const breaking = (notches: number) =>
          result.exposures
            .filter(({ key }) => runMethodology(inputs, new Map([[key, notches]])).outcome !== result.outcome)
            .map(({ name }) => name);
        const least = Array.from({ length: 20 }, (_, at) => at + 1).find(
          (notches) => breaking(notches).length > 0,
        );
        answers.add(least);

        const { smallest } = smallestDowngrade(subject);
        expect([smallest?.notches, smallest?.name]).toEqual([least, least && breaking(least)[0]]);
        expect(dependenceOf(subject, 3).breaks.map(({ name }) => name)).toEqual(breaking(3));
      },
    ),
    { seed: 7, numRuns: 6 },
  );
  expect(answers.size).toBeGreaterThan(2);
});

test('obligors are ranked by the ratings that they would change, and not by who holds them', () => {
  const holding = (subjectId: string, large: string) =>
    dependenceOf(
      assessedOn(
        TODAY,
        fund(subjectId, 'jcr-fund', NOVEMBER, [
          { issuer: large, notch: 3, value: 99 },
          { issuer: 'Fir Rail', notch: 3, value: 1 },
        ]),
      ),
      3,
    );
  expect(
    rankObligors([holding('F1', 'Birch Bank'), holding('F2', 'Alder Bank'), holding('F3', 'Birch Bank')]),
  ).toMatchObject([
    { name: 'Birch Bank', ratings: 2, subjects: [{ subjectId: 'F1' }, { subjectId: 'F3' }] },
    { name: 'Alder Bank', ratings: 1 },
  ]);
});

test('the restoring sale is the least that arithmetic asks for, to a hundredth of the holding', () => {
  const subject = assessedOn(
    TODAY,
    fund('F', 'jcr-fund', NOVEMBER, [
      { issuer: 'Alder Bank', notch: 3, value: 90 },
      { issuer: 'Elm Finance', notch: 10, value: 10 },
    ]),
  );
  // (90 × 0.328 + kept × 5.328) ÷ (90 + kept) ≤ 0.575
  const needed = 10 - (90 * (0.575 - 0.328)) / (5.328 - 0.575);
  expect(restoringSales(subject, 'AA(fp)')).toMatchObject({
    outcome: 'AA(fp)',
    sales: [{ issuer: 'Elm Finance', amount: expect.closeTo(Math.ceil(needed * 10) / 10) }],
  });
  expect(restoringSales(subject, 'AAA(fp)')).toMatchObject({ sales: [], outcome: 'A(fp)' });
  expect(restoringSales(subject, 'A(fp)')).toBeUndefined();
});

test('a report written out with the proposed sales made has the rating back', () => {
  let restored = 0;
  fc.assert(
    fc.property(fc.constantFrom(...FUND_METHODOLOGIES), positions, (methodology, held) => {
      const report = (lines: typeof held, cash: number) => fund('F', methodology, NOVEMBER, lines, { cash });
      const downgrade = moved(methodology, TODAY, held[0].issuer, 11);
      const target = assessedOn(TODAY, report(held, 100)).result.outcome;
      const { sales = [], outcome } =
        restoringSales(assessedOn(TODAY, report(held, 100), downgrade), target) ?? {};
      if (sales.length === 0) return;
      restored++;
      const left = held.map((line, at) => ({
        ...line,
        value: line.value - (sales.find((sale) => sale.line === at + 1)?.amount ?? 0),
      }));
      const proceeds = sales.reduce((total, { amount }) => total + amount, 0);
      const after = assessedOn(
        TODAY,
        report(
          left.filter(({ value }) => value > 0),
          100 + proceeds,
        ),
        downgrade,
      );
      const { scale } = methodologyOf(methodology);
      expect(after.result.outcome).toBe(outcome);
      expect(scale.indexOf(outcome)).toBeLessThanOrEqual(scale.indexOf(target));
    }),
    { seed: 7, numRuns: 40 },
  );
  expect(restored).toBeGreaterThan(15);
});

test('at the coming month-ends paper shortens and matures, a downgrade stays, and a future one arrives', () => {
  const held = [
    { issuer: 'Alder Bank', notch: 1, value: 60, days: 45 },
    { issuer: 'Birch Bank', notch: 1, value: 40, days: 300 },
  ];
  const changes = [
    moved('jcr-fund', '2026-12-05', 'Birch Bank', 6),
    moved('jcr-fund', '2027-02-10', 'Birch Bank', 9),
  ];
  expect(monthEnds(recordOf(fund('F', 'jcr-fund', NOVEMBER, held), changes), TODAY, 3)).toMatchObject([
    {
      date: '2026-12-31',
      outcome: 'AA(fp)',
      maturedShare: 0,
      metrics: { score: expect.closeTo(0.6 * 0.043 + 0.4 * 1) },
    },
    { date: '2027-01-31', outcome: 'A(fp)', maturedShare: 0.6, metrics: { score: 1 } },
    { date: '2027-02-28', outcome: 'BBB(fp)', metrics: { score: 2.153 } },
  ]);
  const [december] = monthEnds(recordOf(fund('F', 'moodys-mmf', NOVEMBER, held)), TODAY, 1);
  expect(december.metrics.wamDays).toBeCloseTo(0.6 * 14 + 0.4 * 269);
  expect(monthEnds(recordOf(reit('R')), TODAY, 3)).toEqual([]);
});
