import { expect, test } from 'vitest';
import { registered, report, rerated } from '../support/events.ts';
import type { Book } from '../support/pipeline.ts';

export function calendarTimelines(book: () => Book) {
  const kinds = async () => (await book().alerts({ subjectId: 'C1' })).map(({ kind }) => kind).sort();

  test('a future fact takes effect on its date, and a report falls late, although the services were down', async () => {
    await book().send(
      registered('C1', 'AA(fp)'),
      report('C1', '2026-11-30', [['Sorrel Bank', 'AA', 100]]),
      rerated('2027-01-15', 'Sorrel Bank', 'A'),
    );
    expect(await kinds()).toEqual([]);

    await book().restartOn('2027-01-15');
    expect(await kinds()).toEqual(['party-deterioration', 'scorecard-drift']);
    await book().restartOn('2027-01-16');
    expect(await kinds()).toEqual(['late-report', 'party-deterioration', 'scorecard-drift']);
    expect(await book().reviews({ subjectId: 'C1' })).toMatchObject([
      { reason: 'annual', dueDate: '2027-01-15', overdue: true },
    ]);

    await book().send(report('C1', '2026-12-31', [['Sorrel Bank', 'AA', 100]]));
    expect(await kinds()).toEqual(['party-deterioration', 'scorecard-drift']);
  });
}
