import { expect, test } from 'vitest';
import { openTurns } from './turns.ts';

test('queued batches run one at a time, and pause for a reserved one', async () => {
  const turns = openTurns();
  const done: string[] = [];
  const queued = (name: string, between = () => {}) =>
    turns.queued(async (pause) => {
      done.push(`${name} begun`);
      between();
      await pause();
      done.push(`${name} ended`);
    });
  const urgent = () =>
    void turns.reserved(async () => {
      for (let turn = 0; turn < 5; turn++) await new Promise(setImmediate);
      done.push('urgent');
    });
  await Promise.all([queued('first', urgent), queued('second')]);
  expect(done).toEqual(['first begun', 'urgent', 'first ended', 'second begun', 'second ended']);
});

test('neither a failure nor a reserved batch that never ends stops the queue', async () => {
  const turns = openTurns();
  void turns.reserved(() => new Promise(() => {}));
  await expect(turns.queued(() => Promise.reject(new Error('No database.')))).rejects.toThrow('No database.');
  expect(await turns.queued((pause) => pause().then(() => 'scored'))).toBe('scored');
});
