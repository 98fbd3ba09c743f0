import { expect, test } from 'vitest';
import { bond, holds, registered, viewAfter, type Case } from '../testing.ts';
import { thinHeadroom } from './thin-headroom.ts';

const fund = (rating: string | undefined, date = '2026-11-30') => holds(date, [bond('Alder', rating, 100)]);

// prettier-ignore
test.each<Case>([
  ['0.524 leaves 8.9% of the way to 0.575', [registered('AA(fp)'), fund('AA-')], [{ gravity: 1, details: { outcomeIfCrossed: 'A(fp)' } }]],
  ['0.328 leaves 43%', [registered('AA(fp)'), fund('AA')], []],
  ['crossing would only reach the rating', [registered('A(fp)'), fund('AA-')], []],
  ['drift says more', [registered('AAA(fp)'), fund('AA-')], []],
])('thinHeadroom: %s', (_, events, expected, state) => {
  expect(thinHeadroom(viewAfter(events, state))).toMatchObject(expected);
});
