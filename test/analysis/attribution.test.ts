import { attribute } from '@notchwatch/analysis';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { event } from '../support/events.ts';
import {
  assessedOn,
  BANKS,
  deal,
  financials,
  fund,
  FUND_METHODOLOGIES,
  moved,
  NOVEMBER,
  OCTOBER,
  positions,
  reit,
  tape,
  TODAY,
} from './books.ts';

const inThree = (whole: number) => [0.5, 0.25, 0.25].map((part) => ({ amount: whole * part }));

/** Table 1 of the JCR methodology, from AAA to BB+. */
const SCORES = [NaN, 0.043, 0.143, 0.328, 0.524, 0.631, 1, 1.379, 1.567, 2.153, 5.328, 7.608];
const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

const between = (from: string, to: string, ...events: unknown[]) =>
  attribute(assessedOn(from, ...events), assessedOn(to, ...events));
const figure = ({ figures }: ReturnType<typeof between>, metric: string) =>
  figures.find((item) => item.metric === metric);
const adopted = (methodology: string, overrides: object) =>
  event('parameters.adopted', '2026-12-01', { methodology, version: 'v2', overrides });

test('for any two states of a fund, deal or REIT, the parts and the interaction add up to the change in every metric', () => {
  const changes = fc.array(
    fc.tuple(
      fc.constantFrom('2026-11-15', '2026-12-05'),
      fc.constantFrom(...BANKS),
      fc.integer({ min: 1, max: 12 }),
    ),
    { maxLength: 3 },
  );
  const funds = fc
    .tuple(
      fc.constantFrom(...FUND_METHODOLOGIES),
      positions,
      positions,
      fc.integer({ min: 0, max: 50 }),
      changes,
      fc.boolean(),
    )
    .map(([methodology, earlier, later, cash, rerated, newParameters]) => [
      fund('F', methodology, OCTOBER, [...earlier, { issuer: 'Unrated Co', value: 5 }], {
        cash: 20,
        investors: inThree(30),
      }),
      fund('F', methodology, NOVEMBER, [...later, { issuer: 'Unrated Co', value: 5 }], {
        cash,
        investors: inThree(10 + cash),
      }),
      rerated.map(([date, issuer, notch]) => moved(methodology, date, issuer, notch)),
      newParameters ? adopted(methodology, { unratedAs: methodology === 'jcr-fund' ? 'B' : 'B2' }) : [],
    ]);
  const deals = fc
    .tuple(fc.integer({ min: 10, max: 40 }), fc.integer({ min: 5, max: 20 }))
    .map(([pd, tenths]) => [
      deal('D'),
      tape('D', NOVEMBER, pd / 1000),
      event('deal.adjusted', '2026-12-01', {
        subjectId: 'D',
        reason: 'A view',
        defaultMultiplier: tenths / 10,
      }),
    ]);
  const reits = fc
    .tuple(fc.integer({ min: 30, max: 60 }), fc.integer({ min: 1, max: 14 }), fc.integer({ min: 0, max: 30 }))
    .map(([noi, notch, cut]) => [
      reit('R'),
      financials('R', NOVEMBER, noi * 1e8),
      moved('ri-jreit', '2026-12-01', BANKS[0], notch),
      event('reit.outlook-revised', '2026-12-01', {
        subjectId: 'R',
        reason: 'A view',
        rentChange: -cut / 100,
      }),
    ]);

  const seen = new Set<string>();
  fc.assert(
    fc.property(
      fc.oneof(
        { arbitrary: funds, weight: 6 },
        { arbitrary: deals, weight: 1 },
        { arbitrary: reits, weight: 1 },
      ),
      (events) => {
        const [before, after] = [assessedOn(OCTOBER, ...events), assessedOn(TODAY, ...events)];
        const attribution = attribute(before, after);
        for (const [metric, was] of Object.entries(before.assessment.metrics)) {
          const is = after.assessment.metrics[metric];
          if (typeof was !== 'number' || typeof is !== 'number') continue;
          const { parts = {}, interaction = 0 } = figure(attribution, metric) ?? {};
          expect(Math.abs(sum(Object.values(parts)) + interaction - (is - was))).toBeLessThanOrEqual(
            1e-7 * Math.max(Math.abs(was), Math.abs(is)),
          );
          for (const cause of Object.keys(parts)) seen.add(cause);
        }
      },
    ),
    { seed: 7, numRuns: 120 },
  );
  expect([...seen].sort()).toEqual([
    'flows',
    'holdings',
    'parameters',
    'performance',
    'rating-changes',
    'terms',
    'time',
  ]);
});

test('each part of a weighted score is the term that algebra gives, whether ratings are printed or announced', () => {
  const line = fc.record({
    values: fc.tuple(fc.integer({ min: 1, max: 100 }), fc.integer({ min: 1, max: 100 })),
    notches: fc.tuple(fc.integer({ min: 1, max: 11 }), fc.integer({ min: 1, max: 11 })),
    news: fc.constantFrom('printed', 'announced and printed', 'announced later'),
    rolled: fc.boolean(),
  });
  fc.assert(
    fc.property(fc.array(line, { minLength: 2, maxLength: 6 }), (lines) => {
      const events = [
        fund(
          'F',
          'jcr-fund',
          OCTOBER,
          lines.map(({ values, notches }, at) => ({
            issuer: BANKS[at],
            value: values[0],
            notch: notches[0],
          })),
        ),
        fund(
          'F',
          'jcr-fund',
          NOVEMBER,
          lines.map(({ values, notches, news, rolled }, at) => ({
            issuer: BANKS[at],
            value: values[1],
            notch: notches[news === 'announced later' ? 0 : 1],
            days: rolled ? 90 : 60,
          })),
        ),
        lines.flatMap(({ notches, news }, at) =>
          news === 'printed'
            ? []
            : moved(
                'jcr-fund',
                news === 'announced later' ? '2026-12-05' : '2026-11-15',
                BANKS[at],
                notches[1],
              ),
        ),
      ];
      const weight = (at: number, when: number) =>
        lines[at].values[when] / sum(lines.map(({ values }) => values[when]));
      const terms = lines.map(({ notches }, at) => ({
        w: weight(at, 0),
        dw: weight(at, 1) - weight(at, 0),
        s: SCORES[notches[0]],
        ds: SCORES[notches[1]] - SCORES[notches[0]],
      }));

      const attribution = between(OCTOBER, TODAY, ...events);
      const { parts: { holdings = 0, 'rating-changes': ratings = 0, ...others } = {}, interaction = 0 } =
        figure(attribution, 'score') ?? {};
      expect(holdings).toBeCloseTo(sum(terms.map(({ dw, s }) => dw * s)), 6);
      expect(ratings).toBeCloseTo(sum(terms.map(({ w, ds }) => w * ds)), 6);
      expect(interaction).toBeCloseTo(sum(terms.map(({ dw, ds }) => dw * ds)), 6);
      expect(others).toEqual({});
      for (const { name, effect } of attribution.obligors.filter(({ cause }) => cause === 'rating-changes')) {
        const { w, ds } = terms[BANKS.indexOf(name)];
        expect(effect).toBeCloseTo(w * ds, 6);
      }
    }),
    { seed: 7, numRuns: 100 },
  );
});

const [alder, birch] = [
  { issuer: 'Alder Bank', notch: 3, value: 50 },
  { issuer: 'Birch Bank', notch: 3, value: 50, days: 120 },
];

test('an untraded money fund that has halved moves through time and flows alone', () => {
  const investors = inThree(40);
  const attribution = between(
    OCTOBER,
    NOVEMBER,
    fund('F', 'moodys-mmf', OCTOBER, [alder, birch], { cash: 20, investors }),
    fund(
      'F',
      'moodys-mmf',
      NOVEMBER,
      [
        { ...alder, value: 25 },
        { ...birch, value: 25 },
      ],
      { cash: 10, investors },
    ),
  );
  expect(figure(attribution, 'wamDays')).toMatchObject({
    parts: { time: expect.closeTo((-30 * 100) / 120) },
    interaction: 0,
  });
  expect(figure(attribution, 'aum').parts).toEqual({ flows: -60 });
  expect(figure(attribution, 'liquidityToTop3Investors').parts).toEqual({
    flows: expect.closeTo(10 / 40 - 20 / 40),
  });
  expect(attribution.figures.filter(({ parts }) => 'holdings' in parts || 'rating-changes' in parts)).toEqual(
    [],
  );
});

test('a downgrade that the next report merely prints is not counted twice, nor undone', () => {
  const events = [
    fund('F', 'jcr-fund', OCTOBER, [alder, birch]),
    moved('jcr-fund', '2026-11-10', 'Alder Bank', 9),
    fund('F', 'jcr-fund', NOVEMBER, [{ ...alder, notch: 9 }, birch]),
  ];
  expect(between('2026-11-10', NOVEMBER, ...events).figures).toEqual([]);
  expect(between(OCTOBER, NOVEMBER, ...events).outcomes[0].sentence).toMatch(
    // (2.153 + 0.328) / 2 = 1.2405
    /^Weighted average score rose from 0\.328 to 1\.241? through rating changes \(Alder Bank AA to BBB\)\.$/,
  );
});

test('buying a weak name is a purchase, and it leads the obligors', () => {
  const { outcomes, obligors } = between(
    OCTOBER,
    NOVEMBER,
    moved('jcr-fund', '2026-11-10', 'Elm Finance', 10),
    fund('F', 'jcr-fund', OCTOBER, [alder, birch]),
    fund('F', 'jcr-fund', NOVEMBER, [alder, { ...birch, value: 40 }, { issuer: 'Elm Finance', value: 10 }]),
  );
  expect(outcomes).toMatchObject([{ before: 'AA(fp)', after: 'A(fp)', causes: ['holdings'] }]);
  expect(obligors[0]).toMatchObject({
    name: 'Elm Finance',
    cause: 'holdings',
    effect: expect.closeTo((10 / 110) * (5.328 - 0.328)),
  });
});

test("a deal's requirement splits between its pool and the analyst's multiplier", () => {
  const attribution = between(
    OCTOBER,
    TODAY,
    deal('D'),
    tape('D', '2026-11-01', 0.03),
    event('deal.adjusted', '2026-12-01', { subjectId: 'D', reason: 'Recession', defaultMultiplier: 1.2 }),
  );
  expect(figure(attribution, 'requiredEnhancement.AAA')).toMatchObject({
    parts: { performance: expect.closeTo(5 * 0.01, 6), terms: expect.closeTo(5 * 0.02 * 0.2, 6) },
    interaction: expect.closeTo(5 * 0.01 * 0.2, 6),
  });
  expect(attribution.outcomes[0].sentence).toBe(
    'Required enhancement for AAA rose from 10.0% to 18.0%: +5% from reported performance, +2% from a change of terms or inputs and +1% from their interaction.',
  );
});

test("a sponsor's downgrade is named, although it moves no figure", () => {
  const [outcome] = between(
    OCTOBER,
    TODAY,
    reit('R'),
    moved('ri-jreit', '2026-12-01', 'Alder Bank', 14),
  ).outcomes;
  expect(outcome.after).not.toBe(outcome.before);
  expect(outcome.sentence).toBe('The outcome moved through rating changes (Alder Bank A+ to B+).');
});

test('what an older version of the methodology gave differently is a part of its own', () => {
  const events = [
    fund('F', 'jcr-fund', OCTOBER, [alder, birch]),
    moved('jcr-fund', '2026-11-10', 'Alder Bank', 6),
  ];
  const { inputs, assessment } = assessedOn(OCTOBER, ...events);
  const older = {
    ...assessment,
    methodologyVersion: '0',
    metrics: { ...assessment.metrics, score: 0.3 },
    headroom: [],
  };
  expect(
    figure(attribute({ inputs, assessment: older }, assessedOn(TODAY, ...events)), 'score').parts,
  ).toEqual({
    'rating-changes': expect.closeTo((1 - 0.328) / 2),
    'methodology-version': expect.closeTo(0.028),
  });
});
