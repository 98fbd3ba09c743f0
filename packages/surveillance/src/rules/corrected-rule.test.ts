import { expect, test } from 'vitest';
import { conditionsOf } from '../surveil.ts';
import { bond, holds, registered, viewAfter } from '../testing.ts';

test.each([
  ['out of its rating, the drift alert says so', 'AA(fp)', undefined, ['scorecard-drift']],
  ['into its rating, an alert of its own does', 'A(fp)', undefined, ['significant-change']],
  ['as for a fund with no rating', undefined, undefined, ['significant-change']],
  ['and none does once a rating is decided on it', 'AA(fp)', 'A(fp)', []],
])('when a corrected rule moves an outcome %s', (_, rating, indicatedOutcome, kinds) => {
  const view = viewAfter([
    registered(rating, 'jcr-fund', { indicatedOutcome }),
    holds('2026-11-30', [bond('Alder', 'A', 100)]),
  ]);
  const correction = {
    assessmentId: '1',
    fromVersion: '1',
    toVersion: '2',
    before: { '': 'AA(fp)' },
    after: { '': 'A(fp)' },
  };
  const summary = expect.stringContaining('A corrected rule moved the outcome from AA(fp) to A(fp)');
  expect(
    conditionsOf({ ...view, history: view.history.map((point) => ({ ...point, correction })) }),
  ).toMatchObject(kinds.map((kind) => ({ kind, summary })));
});
