import { expect, test } from 'vitest';
import { bond, holds, rated, registered, viewAfter, type Case } from '../testing.ts';
import { methodologyConcerns } from './concerns.ts';

const fund = [
  registered('AA(fp)'),
  holds('2026-11-30', [bond('Larch Steel', 'AA', 100, { securityId: 'LS-2030' })]),
];
const typo = (more = {}) => rated('2026-12-02', 'Larch Steel', 'B4x', { agency: 'sp', ...more });
const TOLD = [
  { kind: 'data-quality', summary: expect.stringContaining('Larch Steel ("B4x" by S&P on 2026-12-02)') },
];

// prettier-ignore
test.each<Case>([
  ['of a held name', [...fund, typo()], TOLD],
  ['of a held security', [...fund, typo({ securityId: 'LS-2030' })], TOLD],
  ['whatever another agency says later', [...fund, typo(), rated('2026-12-03', 'Larch Steel', 'AA')], TOLD],
  ['not once it is put right', [...fund, typo(), typo({ rating: 'AA-' })], []],
  ['not of another name', [...fund, typo({ issuer: 'Faraway Textiles' })], []],
  ['not of a national scale', [...fund, typo({ rating: 'mxAA' })], []],
])('an unreadable rating change is told: %s', (_, events, expected) => {
  expect(methodologyConcerns(viewAfter(events))).toMatchObject(expected);
});
