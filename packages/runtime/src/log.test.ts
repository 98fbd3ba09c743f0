import { expect, test } from 'vitest';
import { openLog } from './log.ts';

test('an error is logged with its causes, and without what a client library hung on it', () => {
  const cause = Object.assign(new Error('WRONGPASS'), { command: { name: 'auth', args: ['hunter2'] } });
  let written = '';
  const log = openLog('warn', { write: (line) => void (written += line) });
  log.child({ service: 'rescoring' }).warn({ err: cause }, 'Failed');
  log.warn({ err: new Error('Redis cannot be reached', { cause }) }, 'Failed');
  expect(written).toContain('Redis cannot be reached: WRONGPASS');
  expect(written).not.toContain('hunter2');
});
