import { expect, it } from 'vitest';
import { reviewsDue } from './reviews.ts';
import { conditionsOf } from './surveil.ts';
import { bond, holds, own, registered, viewAfter } from './testing.ts';

it('gives a suspension as the reason for a review, whichever alert came first', () => {
  const view = viewAfter([
    registered('AA(fp)'),
    holds('2026-11-30', [bond('Quay Bank', 'BB', 100)]),
    own('redemptions.restricted', '2026-12-01', { kind: 'suspension' }),
  ]);
  const alerts = conditionsOf(view).map((condition, at) => ({ id: String(at), status: 'open', condition }));
  for (const inOrder of [alerts, alerts.toReversed()])
    expect(
      reviewsDue({ view, alerts: inOrder, open: [] }).find(({ reason }) => reason === 'alert')?.summary,
    ).toMatch(/^Redemptions have been suspended.* Serious alerts open: 2\.$/);
});
