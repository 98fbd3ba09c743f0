import { loadDemo } from '@notchwatch/demo';
import { ALERT_KINDS } from '@notchwatch/surveillance';
import { expect, test } from 'vitest';
import { newFolder, startServer } from './support/cli.ts';
import { bookForTest } from './support/pipeline.ts';

test('`start --demo` shows an alert of each kind', async () => {
  const { output } = await startServer(['--demo'], {
    cwd: newFolder(),
    env: { DATABASE_URL: 'postgresql://127.0.0.1:1/never-used' },
  });
  expect(ALERT_KINDS.filter((kind) => !output.stdout.includes(`  ${kind}  `))).toEqual([]);
});

test('the demo book raises them on the first of a month too', async () => {
  const book = await bookForTest('2028-03-01');
  await loadDemo(book.pipeline, () => {});
  expect(new Set((await book.alerts()).map(({ kind }) => kind))).toEqual(new Set(ALERT_KINDS));
  expect((await book.subjects()).filter(({ status }) => status !== 'scored')).toEqual([]);
});
