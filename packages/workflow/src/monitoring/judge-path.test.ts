import { STAGES } from '@notchwatch/store';
import { expect, test } from 'vitest';
import { judgePath } from './judge-path.ts';

const passes = (ages: readonly number[]) =>
  STAGES.slice(0, ages.length).map((stage, at) => ({
    stage,
    sentAt: null,
    ageSeconds: ages[at] ?? null,
    everySeconds: 30,
    error: null,
  }));

// Four canaries at 30 s make 120 s.
test.each([
  [[1, 1, 120], 300, 'working', 'working working working'],
  [[1, 1, 1], 301, 'behind', 'working working working'],
  [[1, 1, 121], 0, 'stopped', 'working working stopped'],
  [[1, 121, 121], 900, 'stopped', 'working stopped unknown'],
  [[121, 121, 121], 0, 'stopped', 'stopped unknown unknown'],
  [[1], 0, 'stopped', 'working stopped unknown'],
  [[], 0, 'stopped', 'stopped unknown unknown'],
  [[-3600, -3600, -3600], 0, 'stopped', 'stopped unknown unknown'],
])('canaries %j s old and a wait of %i s are %s', (ages, waited, state, stages) => {
  const judged = judgePath(passes(ages), waited, []);
  expect([judged.state, judged.stages.map((stage) => stage.state).join(' ')]).toEqual([state, stages]);
});

test.each([
  ['failing', 'stopped', 'failing-chore'],
  ['behind', 'behind', 'behind'],
] as const)('something that is %s makes it %s, although canaries pass', (kind, state, code) => {
  expect(judgePath(passes([1, 1, 1]), 0, [{ kind, message: 'Why' }])).toMatchObject({
    state,
    problems: [{ code, message: 'Why.' }],
  });
});
