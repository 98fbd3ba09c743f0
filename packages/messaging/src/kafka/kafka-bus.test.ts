import { expect, it } from 'vitest';
import { merging } from './kafka-bus.ts';

it('merges the calls of one turn, fails them all together, and starts afresh', async () => {
  const handled: number[][] = [];
  const handle = merging(async (items: number[]) => {
    handled.push(items);
    if (items.includes(0)) throw new Error('No zeros');
  });
  const results = await Promise.allSettled([handle([1, 2]), handle([0])]);
  expect(results.map(({ status }) => status)).toEqual(['rejected', 'rejected']);
  await Promise.all([handle([3]), handle([4])]);
  expect(handled).toEqual([
    [1, 2, 0],
    [3, 4],
  ]);
});
