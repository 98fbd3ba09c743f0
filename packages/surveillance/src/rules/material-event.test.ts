import { expect, test } from 'vitest';
import { heldAs, own, registered, viewAfter, type Case } from '../testing.ts';
import { materialEvents } from './material-event.ts';

const filed = (date: string, kinds: string[], more: object = {}) =>
  own('material-event.reported', date, {
    matters: kinds.map((kind) => ({ kind, description: `${kind}${'amendment' in more ? ' again' : ''}` })),
    ...more,
  });
const saying = (words: string) => expect.stringContaining(words);
const amended = { amendment: true, filedOn: '2026-12-04', url: 'https://example.com/2' };

// prettier-ignore
test.each<Case>([
  ['a default', [filed('2026-12-01', ['default'], { url: 'https://example.com/1' })], [{ severity: 'critical', summary: saying('https://example.com/1') }]],
  ['only an optional disclosure', [filed('2026-12-01', ['other'])], [{ severity: 'warning' }]],
  ['one that could not be read', [filed('2026-12-01', [])], [{ severity: 'critical' }]],
  ['filed 90 days ago', [filed('2026-09-11', ['support'])], [{ key: 'material-event:2026-09-11' }]],
  ['a day older', [filed('2026-09-10', ['support'])], []],
  ['old, but already raised', [filed('2026-01-20', ['support'])], [{ gravity: 1 }], { held: [heldAs('material-event:2026-01-20')] }],
  ['old, but filed late', [filed('2026-01-20', ['support'], { filedOn: '2026-12-01' })], [{ gravity: 1 }]],
  ['an amendment that leaves a part out', [filed('2026-12-01', ['support'], amended), filed('2026-12-01', ['default', 'support'])], [{ gravity: 2, summary: saying('reports default; support again.'), details: { url: amended.url } }]],
  ['two dates', [filed('2026-12-01', ['default']), filed('2026-12-02', ['support'])], [{ gravity: 1 }, { gravity: 1 }]],
])('materialEvents: %s', (_, events, expected, state) => {
  expect(materialEvents(viewAfter([registered(), ...events], state))).toMatchObject(expected);
});
