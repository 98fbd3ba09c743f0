import { expect, test } from 'vitest';
import { registered, report, rerated } from './support/events.ts';
import { eventually } from './support/eventually.ts';
import { bookForTest, openBook } from './support/pipeline.ts';

test('retention deletes only old assessments that nothing cites and that can be reproduced', async () => {
  const book = await openBook('2026-12-10');
  const inForce = async () => (await book.api.get<{ assessmentId: string }>('/subjects/F')).assessmentId;
  const after = async (...events: unknown[]) => (await book.send(...events), inForce());
  const holdings = report('F', '2026-11-30', [
    ['Alder Bank', 'AA', 99],
    ['Birch Bank', 'AA', 1],
  ]);
  // A hundredth of the fund moves by a notch or two, which changes no outcome and raises no alert.
  const ofReport = await after(registered('F', 'AA(fp)', { reportEveryMonths: 0 }), holdings);
  const uncited = await after(rerated('2026-12-01', 'Birch Bank', 'AA+'));
  const retired = await after(rerated('2026-12-02', 'Birch Bank', 'AAA'));
  const alerted = await after(rerated('2026-12-03', 'Alder Bank', 'BBB'));
  const restored = await after(rerated('2026-12-04', 'Alder Bank', 'AA'));
  book.turnTo('2027-01-20');
  const recent = await after(rerated('2026-12-05', 'Birch Bank', 'AA+'));
  const latest = await after(rerated('2026-12-06', 'Birch Bank', 'AAA'));
  await book.pipeline.database.query(
    `UPDATE assessments SET body = jsonb_set(body::jsonb, '{methodologyVersion}', '"1"')::json WHERE id = $1`,
    [retired],
  );
  await book.stop();

  const kept = await bookForTest('2027-01-25', { ...book.config, keepAssessmentsDays: 30 });
  const stored = async () =>
    (await kept.pipeline.database.query<{ id: string }>('SELECT id::text FROM assessments')).map(
      ({ id }) => id,
    );
  await eventually(stored).not.toContain(uncited);
  expect(await stored()).toEqual(
    expect.arrayContaining([ofReport, retired, alerted, restored, recent, latest]),
  );

  // The day that the deleted one described is worked out again.
  const then = await kept.api.get<{ subjects: unknown[] }>('/book', { asOf: '2026-12-01' });
  expect(then.subjects).toMatchObject([{ subjectId: 'F', assessmentId: null, outcome: 'AA(fp)' }]);
});
