import { recordInMemory, type DomainEvent } from '@notchwatch/events';
import { expect, test } from 'vitest';
import { own } from './testing.ts';
import { transitionMatrices, transitionsOf } from './transitions.ts';

const YEAR = { from: '2026-01-01', to: '2026-12-31' };
const rate = (date: string, rating: string, more = {}) =>
  own('rating.assigned', date, { trancheId: 'A', rating, ...more });
const withdraw = (date: string) => own('rating.withdrawn', date);
const START = rate('2025-12-31', 'AA');
const movesOf = (events: DomainEvent[]) => transitionsOf(recordInMemory(events), 'ri-sme-cdo', YEAR);

test.each<[string, DomainEvent[], string[]]>([
  ['no action', [START], ['AA to AA']],
  ['an action on the first day', [START, rate('2026-01-01', 'A')], ['AA to A']],
  ['on the last day, and after it', [START, rate('2026-12-31', 'A'), rate('2027-01-01', 'D')], ['AA to A']],
  ['down and back', [START, rate('2026-03-01', 'BB'), rate('2026-09-01', 'AA')], ['AA to AA']],
  ['first rated in the period', [rate('2026-01-01', 'AA')], []],
  ['preliminary at the start', [rate('2025-12-31', 'AA', { preliminary: true })], []],
  ['in default at the start', [rate('2025-12-31', 'D')], []],
  ['withdrawn before the start', [rate('2025-06-30', 'AA'), withdraw('2025-12-31')], []],
  ['withdrawn with its deal', [START, withdraw('2026-05-01')], ['AA to withdrawn']],
  ['withdrawn, then rated again', [START, withdraw('2026-05-01'), rate('2026-06-01', 'A')], ['AA to A']],
  [
    'withdrawn on the day of a default',
    [START, rate('2026-05-01', 'D'), withdraw('2026-05-01')],
    ['AA to D'],
  ],
  ['rated again after a default', [START, rate('2026-05-01', 'D'), rate('2026-06-01', 'B')], ['AA to D']],
  ['a D corrected that day', [START, rate('2026-05-01', 'D'), rate('2026-05-01', 'A')], ['AA to A']],
  ["another tranche's default", [START, rate('2026-05-01', 'D', { trancheId: 'B' })], ['AA to AA']],
  ['moved to the short-term scale', [START, rate('2026-05-01', 'J-1')], ['AA to other-scale']],
])('%s', (_, events, expected) => {
  expect(movesOf(events).map(({ start, end }) => `${start} to ${end}`)).toEqual(expected);
});

test('a withdrawal keeps the downgrade before it in view', () => {
  expect(movesOf([START, rate('2026-04-01', 'CCC'), withdraw('2026-05-01')])).toMatchObject([
    { end: 'withdrawn', lastRating: 'CCC' },
  ]);
});

test('each scale has its matrix, in the order of the scale, and each row adds up to its cohort', () => {
  const fund = own('subject.registered', '2025-01-01', { methodology: 'jcr-fund', assignedRating: 'A(fp)' });
  const cohort = [
    [rate('2025-01-01', 'BBB'), rate('2026-02-01', 'D')],
    [START],
    [START],
    [START, rate('2026-02-01', 'A-')],
    [START, withdraw('2026-02-01')],
    [rate('2025-01-01', 'J-1')],
    [fund],
  ].flatMap(movesOf);
  expect(transitionMatrices(cohort)).toEqual([
    {
      scale: 'jcr-fund',
      ends: ['A(fp)', 'withdrawn'],
      rows: [{ start: 'A(fp)', ratings: 1, counts: [1, 0] }],
    },
    {
      scale: 'ri-sme-cdo',
      ends: ['AA', 'A-', 'BBB', 'D', 'withdrawn'],
      rows: [
        { start: 'AA', ratings: 4, counts: [2, 1, 0, 0, 1] },
        { start: 'BBB', ratings: 1, counts: [0, 0, 0, 1, 0] },
      ],
    },
    {
      scale: 'short-term',
      ends: ['J-1', 'D', 'withdrawn'],
      rows: [{ start: 'J-1', ratings: 1, counts: [1, 0, 0] }],
    },
  ]);
});
