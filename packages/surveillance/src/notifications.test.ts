import { expect, test } from 'vitest';
import { html } from './markup.ts';
import { bundlesOf, notificationsOf, type Notice } from './notifications.ts';

const notice = (position: number, more: Partial<Notice> = {}): Notice => ({
  position,
  at: '2026-12-10T12:00:00.000Z',
  type: 'alert.opened',
  topic: 'alerts',
  actor: 'notchwatch',
  id: String(position),
  subjectId: `F${position}`,
  traceId: 'first',
  kind: 'scorecard-drift',
  severity: 'warning',
  summary: 'Drift.',
  ...more,
});

test('a group is one bundle across ingestions, with all else that they raised but a gate', () => {
  const bundles = bundlesOf([
    notice(1, { groupKey: 'alder' }),
    notice(2, { kind: 'thin-headroom' }),
    notice(3, { traceId: 'unrelated' }),
    notice(4, { traceId: 'second', groupKey: 'alder' }),
    notice(5, { kind: 'redemption-gate', severity: 'critical' }),
    notice(6, { traceId: 'second' }),
  ]);
  expect(bundles.map((bundle) => bundle.map(({ position }) => position))).toEqual([[1, 2, 4, 6], [3], [5]]);
});

test('an alert is told once, as it last stood, and the most serious come first', () => {
  const worse = notice(3, { id: '2', subjectId: 'F2', severity: 'critical' });
  expect(notificationsOf([notice(1), notice(2), worse], '')).toMatchObject([
    { title: '2 alerts on 2 subjects (1 critical)', notices: [{ position: 3 }, { position: 1 }] },
  ]);
});

test('more than a thousand are split, and none is left out', () => {
  const many = Array.from({ length: 2001 }, (_, index) => notice(index));
  expect(notificationsOf(many, '').map(({ notices }) => notices.length)).toEqual([1000, 1000, 1]);
  expect(notificationsOf([], '')).toEqual([]);
});

test('markup escapes text once, however deeply it is nested', () => {
  // prettier-ignore
  const list = html`<ul title="${`"'`}">${['<&>', 0].map((item) => html`<li>${item}</li>`)}${false}</ul>`;
  expect(String(list)).toBe('<ul title="&#34;&#39;"><li>&#60;&#38;&#62;</li><li>0</li></ul>');
});
