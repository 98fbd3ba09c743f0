import { outcomesOf } from '@notchwatch/methodologies';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { event } from '../support/events.ts';
import {
  assessedOn,
  BANKS,
  deal,
  fund,
  FUND_METHODOLOGIES,
  linkedNote,
  moved,
  NOVEMBER,
  OCTOBER,
  positions,
  reit,
  TODAY,
  whatIf,
} from './books.ts';

const figuresOf = ({ metrics, headroom, tranches, outcome }) => ({
  metrics,
  headroom,
  outcomes: outcomesOf({ outcome, tranches }),
});

const REGISTER = [
  event('obligor.registered', OCTOBER, {
    name: BANKS[0],
    parent: 'Forest Group',
    country: 'JP',
    industry: 'Banking',
  }),
  event('obligor.registered', OCTOBER, { name: BANKS[1], country: 'FR', industry: 'Banking' }),
  event('obligor.registered', OCTOBER, {
    name: BANKS[2],
    parent: 'Forest Group',
    country: 'FR',
    aliases: ['Cedar Old Name'],
  }),
];
const GROUPS = [
  { scope: 'obligor', name: 'ALDER BANK LTD.', members: [0] },
  { scope: 'obligor', name: 'Cedar Old Name', members: [2] },
  { scope: 'family', name: 'Forest Group', members: [0, 2] },
  { scope: 'country', name: 'France', members: [1, 2] },
  { scope: 'country', name: 'jp', members: [0] },
  { scope: 'industry', name: 'banking', members: [0, 1] },
] as const;

test('a downgrade by notches gives what the rating changes that it stands for give', () => {
  const subjects = fc.oneof(
    {
      weight: 4,
      arbitrary: fc.tuple(fc.constantFrom(...FUND_METHODOLOGIES), positions).map(([methodology, rated]) => ({
        methodology,
        rated,
        events: [fund('F', methodology, NOVEMBER, rated, { cash: 30 })],
      })),
    },
    {
      weight: 1,
      arbitrary: fc.constant({
        methodology: 'jcr-sf',
        rated: [
          { issuer: BANKS[0], notch: 3 },
          { issuer: BANKS[1], notch: 5 },
        ],
        events: [linkedNote('D', [3, 5])],
      }),
    },
    {
      weight: 1,
      arbitrary: fc.constant({
        methodology: 'ri-jreit',
        rated: [{ issuer: BANKS[0], notch: 7 }],
        events: reit('R', 7),
      }),
    },
  );
  fc.assert(
    fc.property(
      subjects,
      fc.constantFrom(...GROUPS),
      fc.integer({ min: 1, max: 8 }),
      ({ methodology, rated, events }, { members, ...group }, notches) => {
        const changes = rated
          .filter(({ issuer }) => members.some((member) => BANKS[member] === issuer))
          .map(({ issuer, notch }) => moved(methodology, TODAY, issuer, notch + notches));
        const hypothesis = whatIf([...events, ...REGISTER], { kind: 'downgrade', ...group, notches });
        if (changes.length === 0) expect(hypothesis).toBeUndefined();
        else
          expect(figuresOf(hypothesis.assessment)).toEqual(
            figuresOf(assessedOn(TODAY, events, REGISTER, changes).assessment),
          );
      },
    ),
    { seed: 7, numRuns: 150 },
  );
});

const held = [
  { issuer: 'Alder Bank', notch: 3, value: 50, days: 10 },
  { issuer: 'Birch Bank', notch: 5, value: 40, days: 100 },
];

test.each(FUND_METHODOLOGIES)(
  'resolving Monitors under %s downgrades the negative ones alone',
  (methodology) => {
    const events = [
      fund('F', methodology, NOVEMBER, held),
      moved(methodology, '2026-12-01', 'Alder Bank', 3, { watch: 'positive' }),
      moved(methodology, '2026-12-01', 'Birch Bank', 5, { watch: 'negative' }),
    ];
    const real = assessedOn(TODAY, events, moved(methodology, TODAY, 'Birch Bank', 7));
    expect(figuresOf(whatIf(events, { kind: 'resolve-monitors', notches: 2 }).assessment)).toEqual(
      figuresOf(real.assessment),
    );
  },
);

test('a redemption is paid from the shortest holdings, or from all alike, and stated liquidity follows', () => {
  const events = [
    fund('F', 'moodys-mmf', NOVEMBER, held, { cash: 10, liquidity: [{ date: NOVEMBER, weekly: 0.15 }] }),
  ];
  expect(whatIf(events, { kind: 'redeem', share: 0.3 }).assessment.metrics).toMatchObject({
    aum: 70,
    wamDays: expect.closeTo((30 * 10 + 40 * 100) / 70),
    overnightLiquidityShare: 0,
    weeklyLiquidityShare: expect.closeTo(0.15 - 0.1),
  });
  expect(
    whatIf(events, { kind: 'redeem', share: 0.3, paidFrom: 'pro-rata' }).figures.map(({ metric }) => metric),
  ).toEqual(['aum']);
});

test('a trade goes through cash, keeps a downgrade announced since the report, and refuses what cannot be done', () => {
  const events = [
    fund('F', 'jcr-fund', NOVEMBER, held, { cash: 10 }),
    moved('jcr-fund', '2026-12-01', 'Birch Bank', 9),
    moved('jcr-fund', OCTOBER, 'Fir Rail', 1),
  ];
  const buy = (marketValue: number) => [{ issuer: 'Fir Rail', instrumentType: 'bond' as const, marketValue }];
  expect(
    whatIf(events, { kind: 'trade', sell: [{ issuer: 'birch bank', amount: 30 }], buy: buy(35) }).assessment
      .metrics,
  ).toMatchObject({
    aum: 100,
    score: expect.closeTo((50 * 0.328 + 10 * 2.153 + 35 * 0.043) / 95),
  });
  expect(() => whatIf(events, { kind: 'trade', buy: buy(35) })).toThrow('F is 25 short of cash');
  expect(() =>
    whatIf(events, { kind: 'trade', sell: [{ securityId: 'Birch Bank-100', amount: 41 }] }),
  ).toThrow('holds only 40');
  expect(() => whatIf(events, { kind: 'trade', sell: [{ issuer: 'Oak Bank' }] })).toThrow(
    'holds nothing of Oak Bank',
  );
});

test("higher defaults and lower rents come on top of the analyst's own view", () => {
  const view = event('deal.adjusted', TODAY, { subjectId: 'D', reason: 'A view', defaultMultiplier: 1.5 });
  const { assessment, outcomes } = whatIf([...deal('D'), view], { kind: 'raise-defaults', multiplier: 2 });
  expect(assessment.metrics.requiredEnhancement).toMatchObject({
    AAA: expect.closeTo(5 * 0.02 * 1.5 * 2, 6),
  });
  expect(outcomes.map(({ trancheId }) => trancheId)).toEqual(['A', 'B']);

  const outlook = event('reit.outlook-revised', TODAY, {
    subjectId: 'R',
    reason: 'A view',
    rentChange: -0.1,
  });
  expect(whatIf([...reit('R'), outlook], { kind: 'cut-rents', share: 0.2 }).events).toMatchObject([
    { data: { rentChange: expect.closeTo(0.9 * 0.8 - 1) } },
  ]);
  expect(whatIf(reit('R'), { kind: 'raise-defaults', multiplier: 2 })).toBeUndefined();
});
