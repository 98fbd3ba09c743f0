import { expect, test } from 'vitest';
import { deliveryFaults, runDifferences, storyFaults, type EndState } from './compare.ts';
import { ROUNDS, streamOf } from './stream.ts';

const entry = (position: number, type: string) => ({
  position,
  type,
  subjectId: 'F1',
  data: { key: 'drift', severity: 'warning', summary: 'It fell.' },
});
const [opened, worsened] = [entry(1, 'alert.opened'), entry(2, 'alert.worsened')];
const delivery = (id: string, position: number) => ({ id, items: [{ position, summary: 'It fell.' }] });
const alert = { key: 'F1 drift', subjectId: 'F1', holds: true, kind: 'scorecard-drift' };
const SOUND: EndState = {
  book: {
    events: [{ key: 'rating.changed', count: 2 }],
    subjects: [{ key: 'F1', outcome: 'A(fp)' }],
    alerts: [alert],
    reviews: [],
  },
  trail: [opened, worsened],
  published: [opened, worsened],
  deliveries: [delivery('a', 1), delivery('b', 2)],
  deadLetters: 0,
};
function faultsWith(change: Partial<EndState>): string[] {
  const state = { ...SOUND, ...change };
  const expected = [{ subjectId: 'F1', outcome: 'A(fp)', kinds: ['scorecard-drift'] }];
  return [...runDifferences(SOUND, state), ...deliveryFaults(state), ...storyFaults(state, expected, 2)];
}

test('a repeat of one entry, or of one delivery, is no fault', () => {
  expect(
    faultsWith({
      published: [opened, worsened, opened, worsened],
      deliveries: [...SOUND.deliveries, delivery('a', 1)],
    }),
  ).toEqual([]);
});

test.each<[string, Partial<EndState>, string]>([
  [
    'an alert lost from the book',
    { book: { ...SOUND.book, alerts: [] } },
    'alerts: F1 drift: 0 instead of 1',
  ],
  [
    'an alert doubled in the book',
    { book: { ...SOUND.book, alerts: [alert, alert] } },
    'alerts: F1 drift: 2 instead of 1',
  ],
  [
    'a lost event',
    { book: { ...SOUND.book, events: [{ key: 'rating.changed', count: 1 }] } },
    '1 events are stored',
  ],
  ['a step left out', { trail: [opened] }, 'history: F1 drift: 1 instead of 2'],
  ['a second opening', { trail: [opened, entry(2, 'alert.opened')] }, 'was opened while it was open'],
  ['an entry lost from the topic', { published: [worsened] }, 'alerts topic: F1: 1 instead of 2'],
  ['entries out of order', { published: [worsened, opened] }, 'alerts topic: F1: ['],
  ['a lost webhook', { deliveries: [delivery('a', 1)] }, 'webhook: entry 2: 0 instead of 1'],
  [
    'an alert under two delivery ids',
    { deliveries: [...SOUND.deliveries, delivery('c', 2)] },
    'webhook: entry 2: 2 instead of 1',
  ],
  ['a dead letter', { deadLetters: 1 }, 'dead letters'],
])('the comparison finds %s', (_, change, fault) => {
  expect(faultsWith(change).join('\n')).toContain(fault);
});

test('where steps may merge, a later notice stands for an earlier one, and never the other way round', () => {
  const faults = (position: number) =>
    deliveryFaults({ ...SOUND, deliveries: [delivery('a', position)] }, { mayMerge: true });
  expect(faults(2)).toEqual([]);
  expect(faults(1)).toEqual(['webhook: entry 2: 0 instead of 1']);
});

test('the stream has as many events as were asked for, each with its own id, and follows its seed', () => {
  const eventsOf = (seed: number) => {
    const stream = streamOf(3001, seed, '2026-12-10');
    return ROUNDS.flatMap((round) => [...stream.batches(round)].flat(2));
  };
  const events = eventsOf(1);
  expect([events.length, new Set(events.map(({ id }) => id)).size]).toEqual([3001, 3001]);
  expect(eventsOf(1)).toEqual(events);
  expect(eventsOf(2)).not.toEqual(events);
});
