import { expect, test } from 'vitest';
import { bond, event, holds, rated, registered, viewAfter, type Case } from '../testing.ts';
import { partyDeterioration } from './party-deterioration.ts';
import { possibleMatch } from './possible-match.ts';

const [A, B] = [{ lei: '529900EXAMPLE0000A12' }, { lei: '529900EXAMPLE0000B09' }];
const [CUT, FULL] = ['Rowan Heavy Industries Finan', 'Rowan Heavy Industries Finance Corporation'];
const fund = (...bonds: object[]) => [registered(), holds('2026-11-30', [...bonds, bond('Birch', 'AA', 70)])];
const holding = (name: string, more = {}) => fund(bond(name, 'AA', 30, more));
const cut = (name: string, rating?: string, more = {}) => rated('2026-12-02', name, rating, more);
const decided = (decision: string) =>
  event('obligors.decided', '2026-12-03', {
    decision,
    obligor: { name: CUT },
    others: [{ name: FULL }],
    reason: 'Seen',
  });
const as = (likeness: string, more = {}) => ({ kind: 'data-quality', details: { likeness, ...more } });
const spruces = fund(bond('Spruce Bank AG', 'AA', 20, A), bond('Spruce Bank PLC', 'AA', 10, B));

// prettier-ignore
test.each<Case>([
  ['a downgrade of a name that was cut off', [...holding(CUT), cut(FULL, 'AA-')], [as('cut-off', { share: 0.3, rating: 'AA-' })]],
  ['a default from before the report', [...holding(CUT), rated('2024-01-05', FULL, 'D')], [as('cut-off')]],
  ['a default of a material holding is critical', [...holding(CUT), cut(FULL, 'D')], [{ severity: 'critical' }]],
  ["so is Moody's C", [...holding(CUT), cut(FULL, 'C', { agency: 'moodys' })], [{ severity: 'critical' }]],
  ['a default of 1 in 71 is not', [...fund(bond(CUT, 'AA', 1)), cut(FULL, 'D')], [{ severity: 'warning' }]],
  ['nor is a fall short of default', [...holding(CUT), cut(FULL, 'CCC')], [{ severity: 'warning' }]],
  ['a negative watch alone', [...holding(CUT), cut(FULL, undefined, { watch: 'negative' })], [as('cut-off', { watch: 'negative' })]],
  ['a default of subordinated debt', [...holding(CUT), cut(FULL, 'D', { ratingClass: 'subordinated' })], [as('cut-off')]],
  ['a downgrade and then a withdrawal', [...holding(CUT), cut(FULL, 'B'), rated('2026-12-05', FULL, 'WR')], [as('cut-off')]],
  ['a fall of an unrated holding', [...fund(bond(CUT, undefined, 1)), rated('2026-01-05', FULL, 'AA'), cut(FULL, 'A')], [as('cut-off')]],
  ['not an affirmation', [...holding(CUT), cut(FULL, 'AA')], []],
  ['not a downgrade that has been reversed', [...holding(CUT), cut(FULL, 'B'), rated('2026-12-05', FULL, 'AA')], []],
  ['not where the full name is held too', [...fund(bond('Pine Capital Corp', 'AA', 10), bond('Pine', 'AA', 20)), cut('Pine', 'B')], []],
  ['not once accepted', [...holding(CUT), cut(FULL, 'B'), decided('merge')], []],
  ['not once rejected', [...holding(CUT), cut(FULL, 'B'), decided('not-same')], []],
  ['an issuing arm', [...holding('Pine Capital Corp'), cut('Pine Inc', 'B')], [as('finance-arm')]],
  ['not an arm that the agency rates by itself', [...holding('Pine Capital Corp'), cut('Pine Capital Corp', 'AA'), cut('Pine Inc', 'B')], []],
  ['not another company of one first word', [...holding('Pine Gas'), cut('Pine Rail', 'B')], []],
  ['not the next of a series', [...holding('Pine Loan Trust 2021-1'), cut('Pine Loan Trust 2021-2', 'B')], []],
  ['not a like name with another LEI', [...holding(CUT, A), cut(FULL, 'B', B)], []],
  ['a name that could be either of two', [...spruces, cut('Spruce Bank', 'B')], [as('ambiguous'), as('ambiguous')]],
  ['not a name that is one of the two', [...spruces, cut('Spruce Bank PLC', 'B')], []],
  ['a holding that could be either', [...holding('Spruce Bank'), cut('Spruce Bank AG', 'AA', A), cut('Spruce Bank PLC', 'B', B)], [as('ambiguous')]],
  ['one name under another LEI', [...holding('Spruce Bank', A), cut('Spruce Bank', 'B', B)], [as('namesake')]],
  ['another legal form', [...holding('Spruce Bank AG'), cut('Spruce Bank PLC', 'B')], [as('namesake')]],
  ['not a branch, whose LEI is its own', [...holding('Spruce Bank AG/London', A), cut('Spruce Bank AG', 'B', B)], []],
])('possibleMatch: %s', (_, events, expected) => {
  expect(possibleMatch(viewAfter(events))).toMatchObject(expected);
});

test('namesakes share neither a history of prints nor an alert', () => {
  const [first, second] = [
    (rating: string) => bond('Spruce Bank', rating, 20, A),
    (rating: string) => bond('Spruce Bank', rating, 10, B),
  ];
  const falls = (before: object[], after: object[]) =>
    partyDeterioration(viewAfter([registered(), holds('2026-10-31', before), holds('2026-11-30', after)]));
  expect(falls([first('AA')], [second('BB')])).toEqual([]);
  expect(falls([first('AA'), second('BB')], [first('BB'), second('BB')])).toMatchObject([
    { details: { share: 0.666666666667 } },
  ]);
  expect(
    new Set(falls([first('AA'), second('AA')], [first('BB'), second('BB')]).map(({ key }) => key)).size,
  ).toBe(2);
});
