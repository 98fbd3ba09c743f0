import { expect, it } from 'vitest';
import { bond, holds } from '../testing.ts';
import { addReports } from './add-reports.ts';
import { isList } from './smaller-reports.ts';

it.each([
  ['each part states the whole', 990, 990, 990],
  ['each part states its own', 695, 295, 695 + 295],
  ['one part states the whole', undefined, 990, 990],
  ['one part states its own', 695, undefined, undefined],
])('finds the net assets where %s', (_, first, second, netAssets) => {
  const parts = [
    holds('2026-11-30', [bond('Quay', 'A', 700)], { netAssets: first, stated: { wamDays: 40 } }),
    holds('2026-11-30', [bond('Pier', 'A', 300)], { netAssets: second, country: 'US' }),
  ];
  expect(addReports(parts.filter(isList))).toMatchObject({ netAssets, stated: undefined, country: 'US' });
});
