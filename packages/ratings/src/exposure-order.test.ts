import { expect, test } from 'vitest';
import { largestFirst } from './exposure-order.ts';

test('exposures go by size, and among equals the weakest is first', () => {
  const held = (rating: string | null, amount = 10, watch?: string) => ({
    rating,
    amount,
    share: amount / 100,
    watch,
  });
  const order = [
    held('AAA', 20),
    held('Ba2'),
    held(null),
    held('BBB-'),
    held('AA+', 10, 'negative'),
    held('Aa1'),
    held('C', 5),
  ];
  expect(largestFirst(order.toReversed())).toEqual(order);
});
