import { expect, it } from 'vitest';
import { placeOf } from './regions.ts';

it.each([
  ['東京都府中市', 'Greater Tokyo', true],
  ['京都府京都市', 'Kansai', true],
  ['4大阪ビル千葉県松戸市', 'Greater Tokyo', true],
  ['東京２３区', 'Greater Tokyo', true],
  ['福岡', 'Kyushu', true],
  ['茨城県守谷市', 'Other Kanto', false],
  ['Ibaraki, Osaka', 'Kansai', true],
  ['Minato-ku, Tōkyō 105-0001, Japan', 'Greater Tokyo', true],
  ['Sagamihara, Kanagawa', 'Greater Tokyo', true],
  ['Sapporo', 'Hokkaido', false],
])('places %s in %s', (location, region, majorMarket) => {
  expect(placeOf(location)).toEqual({ region, majorMarket });
});

it.each(['その他', 'Sagamihara', '', undefined])('does not guess where %s is', (location) => {
  expect(placeOf(location)).toBeUndefined();
});
