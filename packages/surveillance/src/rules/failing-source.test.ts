import { expect, test } from 'vitest';
import { sourcesOf, type FollowHealth } from '../followed-source.ts';
import { registered, viewAfter } from '../testing.ts';
import { failingSource } from './failing-source.ts';

const NOW = new Date('2026-12-10T12:00:00Z');
const minutesAgo = (minutes: number) => new Date(NOW.getTime() - minutes * 60_000).toISOString();
const WELL = {
  subjects: [{ id: 'OLD' }],
  quarterly: [],
  checkedAt: minutesAgo(1),
  failingSince: null,
  failedAt: null,
  error: null,
  refused: [],
};
const refused = (more: object = {}) => ({
  refused: [
    {
      accession: '1',
      form: 'N-MFP3',
      filedOn: '2026-12-07',
      error: 'bad',
      url: 'u',
      subjectIds: ['OLD'],
      superseded: false,
      ...more,
    },
  ],
});

// prettier-ignore
test.each<[string, Partial<FollowHealth>, object[]]>([
  ['all is well', {}, []],
  ['failing for 59 minutes', { failingSince: minutesAgo(59), failedAt: minutesAgo(0), error: '503' }, []],
  ['failing for an hour', { failingSince: minutesAgo(60), failedAt: minutesAgo(0), error: '503' }, [{ key: 'source:failing', summary: expect.stringContaining('503') }]],
  ['one failure, last night', { failingSince: minutesAgo(900), failedAt: minutesAgo(900), error: '503' }, []],
  ['unchecked over a long weekend', { checkedAt: minutesAgo(3.5 * 1440) }, []],
  ['unchecked for four days', { checkedAt: minutesAgo(4 * 1440) }, [{ details: { since: '2026-12-06' } }]],
  ['a refused report', refused(), [{ key: 'source:refused:1', severity: 'warning' }]],
  ['one that a later report made good', refused({ superseded: true }), []],
  ["another fund's", refused({ subjectIds: ['T'] }), []],
  ['an N-CR that names no fund', refused({ form: 'N-CR', subjectIds: [] }), [{ severity: 'critical' }]],
  ['an old N-CR', refused({ form: 'N-CR', filedOn: '2026-02-02' }), []],
])('failingSource, on a fund that was renamed and is followed twice: %s', (_, health, expected) => {
  const follow = { ...WELL, ...health };
  const source = sourcesOf([follow, follow], NOW, () => 'S').get('S');
  expect(failingSource(viewAfter([registered()], { source }))).toMatchObject(expected);
});

test('a failure that has been raised stands unchanged until the follow works again', () => {
  const before = new Map([['OLD', { failing: { since: '2026-12-09', cause: '503' } }]]);
  expect(sourcesOf([{ ...WELL, failingSince: minutesAgo(900), error: '429' }], NOW, String, before)).toEqual(
    before,
  );
  expect(sourcesOf([WELL], NOW, String, before).size).toBe(0);
});

test('a follow that nothing had checked names the error once a check fails', () => {
  const unchecked = { ...WELL, checkedAt: minutesAgo(5 * 1440) };
  const before = sourcesOf([unchecked], NOW, String);
  expect(before.get('OLD')?.failing?.cause).toContain('Nothing has checked');
  const failed = { ...unchecked, failingSince: minutesAgo(0), failedAt: minutesAgo(0), error: '404' };
  expect(sourcesOf([failed], NOW, String, before).get('OLD')?.failing).toEqual({
    since: '2026-12-05',
    cause: '404',
  });
});
