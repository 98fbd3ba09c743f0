import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { traitsOf, type DomainEvent } from '@notchwatch/events';
import { readFile } from '@notchwatch/readers';
import { expect, test } from 'vitest';
import { bookForTest } from './support/pipeline.ts';

const filesIn = (folder: string) =>
  readdirSync(join(import.meta.dirname, folder))
    .filter((name) => name !== 'README.md')
    .sort()
    .map((name) => ({ name, bytes: readFileSync(join(import.meta.dirname, folder, name)) }));

/** Sends an example's facts to a book on their own dates, and also looks at it on `quietDays`. */
async function live(example: string, subjectId: string, quietDays: readonly string[] = []) {
  const readings = await Promise.all(
    filesIn(`../examples/${example}`).map((file) => readFile(file, { today: '2026-01-01' })),
  );
  expect(readings.flat().flatMap(({ problems }) => problems)).toEqual([]);
  const events: DomainEvent[] = readings.flat().flatMap((reading) => reading.events);
  const dates = [...new Set([...events.map(({ effectiveDate }) => effectiveDate), ...quietDays])].sort();
  const book = await bookForTest(dates[0]);
  const days = [];
  for (const date of dates) {
    const news = events.filter(({ effectiveDate }) => effectiveDate === date);
    book.turnTo(date);
    await (news.length > 0 ? book.send(news) : book.restartOn(date));
    const outcome = (await book.subjects()).find((subject) => subject.subjectId === subjectId)?.outcome;
    const isReport = news.some(({ type }) => traitsOf(type).period);
    days.push({ date, isReport, outcome, alerts: await book.alerts({ subjectId }) });
  }
  expect(await book.api.get('/verification')).toMatchObject({ passed: true });
  return days;
}
type Days = Awaited<ReturnType<typeof live>>;

const reportsBetween = (days: Days, from: string, to: string): number =>
  days.filter(({ date, isReport }) => isReport && date > from && date < to).length;
const alerting = (kind: string, words: RegExp) =>
  expect.arrayContaining([expect.objectContaining({ kind, summary: expect.stringMatching(words) })]);

test('a REIT that cannot refinance is flagged on the day that its loans come within a year, four reports before it defaults', async () => {
  const days = await live('j-reit-refinancing', 'YUNAGI', ['2023-08-29', '2023-08-30']);
  const first = days.find(({ alerts }) => alerts.length > 0);
  expect(first).toMatchObject({
    date: '2023-08-30',
    isReport: false,
    alerts: alerting('performance', /^Liquidity is short/),
  });
  expect(days.find(({ date }) => date === '2024-02-15')?.alerts).toEqual(
    alerting('party-deterioration', /^Isaribi Bank/),
  );
  expect(days.find(({ outcome }) => outcome === 'D')?.date).toBe('2025-05-31');
  expect(reportsBetween(days, first?.date ?? '', '2025-05-30')).toBe(4);
});

test('a servicer that fails is flagged when it passes its trigger, five reports before it defaults', async () => {
  const days = await live('structured-servicer-failure', 'LEASE-1');
  const first = days.find(({ alerts }) => alerts.length > 0);
  expect(first).toMatchObject({
    date: '2025-06-13',
    alerts: alerting('covenant-breach', /servicer, Momiji Leasing/),
  });
  const failed = days.find(({ alerts }) =>
    alerts.some(({ summary }) => /^Momiji Leasing .*is in default/.test(summary)),
  );
  expect(failed?.date).toBe('2025-11-14');
  expect(reportsBetween(days, first?.date ?? '', failed?.date ?? '')).toBe(5);
});

test("a servicer's default raises an alert that names it, although there is a backup", async () => {
  const book = await bookForTest('2026-10-25');
  const found = [];
  for (const { name, bytes } of filesIn('cases/deals/servicer-defaults')) {
    const receipt = await book.pipeline.ingestion.files(
      [{ name, read: async () => bytes }],
      {},
      { wait: true },
    );
    expect(receipt.accepted).toBe(true);
    found.push(await book.alerts({ kind: 'party-deterioration' }));
  }
  expect(found).toMatchObject([
    [],
    [],
    [
      {
        severity: 'critical',
        status: 'open',
        summary: expect.stringMatching(/^Elm Credit \(.*servicer.*\) is in default/),
      },
    ],
  ]);
});
