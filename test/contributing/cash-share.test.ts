import { readFileSync } from 'node:fs';
import { METHODOLOGIES, type Methodology } from '@notchwatch/methodologies';
import { expect, onTestFinished, test } from 'vitest';
import { event, registered } from '../support/events.ts';
import { bookForTest } from '../support/pipeline.ts';
import { cashShare } from './cash-share.ts';

const read = (path: string) => readFileSync(new URL(path, import.meta.url), 'utf8');

test("the guide prints this file's methodology", () => {
  const source = read('./cash-share.ts');
  expect(read('../../CONTRIBUTING.md')).toContain(source.slice(source.indexOf('const PARAMETERS')));
});

test('one line in the registry puts it under surveillance', async () => {
  (METHODOLOGIES as Methodology[]).push(cashShare);
  onTestFinished(() => void (METHODOLOGIES as Methodology[]).pop());
  const book = await bookForTest();
  const holdings = [
    { instrumentType: 'cash', marketValue: 9 },
    { instrumentType: 'bond', issuer: 'Alder Bank', marketValue: 91 },
  ];
  await book.send(
    registered('C', 'Pass', { methodology: 'cash-share' }),
    event('holdings.reported', '2026-11-30', { subjectId: 'C', holdings }),
  );
  expect(await book.alerts()).toMatchObject([{ kind: 'scorecard-drift', recommendedRating: 'Fail' }]);
  expect((await book.subject('C')).assessment).toMatchObject({
    metrics: { cashShare: 0.09 },
    assumedParameters: ['floor'],
  });
});
