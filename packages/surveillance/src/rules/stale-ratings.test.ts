import { expect, test } from 'vitest';
import { bond, holds, rated, registered, viewAfter, type Case } from '../testing.ts';
import { DEFAULT_POLICY } from '../policy.ts';
import { stoppedFeeds } from '../rating-feeds.ts';
import { stoppedRatingFeeds, unconfirmedRatings } from './stale-ratings.ts';

const fund = (size: number, rating?: string) => [
  registered(),
  holds('2026-11-30', [bond('Alder', rating, size), bond('Birch', 'Aaa', 100 - size)]),
];
const stopped = (source: 'jcr' | 'fitch') => ({
  stoppedFeeds: [{ source, lastOn: '2026-06-30', longestGapDays: 7 }],
});

// prettier-ignore
test.each<Case>([
  ['a tenth of the fund, over 18 months old', [...fund(10), rated('2025-06-09', 'Alder', 'AA')], [{ summary: expect.stringContaining('Alder (2025-06-09)') }]],
  ['exactly 18 months', [...fund(10), rated('2025-06-10', 'Alder', 'AA')], []],
  ['less of the fund', [...fund(9), rated('2020-01-01', 'Alder', 'AA')], []],
  ['affirmed since', [...fund(10), rated('2020-01-01', 'Alder', 'AA'), rated('2026-01-05', 'Alder', 'AA')], []],
  ['printed in the report', [...fund(10, 'AA'), rated('2020-01-01', 'Alder', 'AA')], []],
])('unconfirmedRatings: %s', (_, events, expected, state) => {
  expect(unconfirmedRatings(viewAfter(events, state))).toMatchObject(expected);
});

// prettier-ignore
test.each<Case>([
  ['a source that the subject relies on', [...fund(10), rated('2026-06-30', 'Alder', 'AA')], [{ groupKey: 'feed:jcr' }], stopped('jcr')],
  ['not another', [...fund(10), rated('2026-06-30', 'Alder', 'AA')], [], stopped('fitch')],
  ['any, where it has plain letters', fund(10, 'AA'), [{ groupKey: 'feed:fitch' }], stopped('fitch')],
])('stoppedRatingFeeds: %s', (_, events, expected, state) => {
  expect(stoppedRatingFeeds(viewAfter(events, state))).toMatchObject(expected);
});

const mondays = ['05', '12', '19', '26'].map((day) => `2026-01-${day}`).concat('2026-02-02', '2026-02-09');

test.each<[string, string[], string, string, number]>([
  ['three weeks after weekly changes', mondays, 'JCR', '2026-03-02', 0],
  ['a day later', mondays, 'JCR', '2026-03-03', 1],
  ['too few days to be a feed', mondays.slice(1), 'JCR', '2027-01-01', 0],
  ['a change that is dated ahead', [...mondays, '2027-01-01'], 'JCR', '2026-03-03', 1],
  ["an analyst's inputs", mondays, 'analyst', '2027-01-01', 0],
])('stoppedFeeds: %s', (_, dates, agency, today, count) => {
  expect(
    stoppedFeeds(
      dates.map((date) => ({ agency, date })),
      today,
      DEFAULT_POLICY,
    ),
  ).toHaveLength(count);
});
