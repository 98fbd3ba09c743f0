import { expect, test } from 'vitest';
import { event, registered, report, rerated } from '../support/events.ts';
import type { Book } from '../support/pipeline.ts';

export function monitorTimelines(book: () => Book) {
  const placements = (subjectId: string) => book().alerts({ subjectId, kind: 'monitor-placement' });

  test('a placement is an alert until the Monitor is removed', async () => {
    await book().send(registered('M1', 'AA(fp)'), report('M1', '2026-11-30', [['Hazel Bank', 'AA', 100]]));
    await book().send(event('monitor.placed', '2026-12-02', { subjectId: 'M1', direction: 'negative' }));
    expect(await placements('M1')).toMatchObject([
      { direction: 'negative', summary: expect.stringContaining('#AA(fp)/Negative') },
    ]);
    await book().send(event('monitor.removed', '2026-12-04', { subjectId: 'M1' }));
    expect(await placements('M1')).toEqual([]);
  });

  test("an obligor's watch alerts those with material exposure, with the outcome if the downgrade came", async () => {
    await book().send(
      ['M2', 'M3', 'M4'].map((id) => registered(id, 'AA(fp)')),
      // At A+, Table 1 gives 0.9 × 0.631 + 0.1 × 0.328 = 0.601, past 0.575.
      report('M2', '2026-11-30', [
        ['Ivy Bank', 'AA-', 90],
        ['Ivy Gas', 'AA', 10],
      ]),
      report('M3', '2026-11-30', [
        ['Ivy Bank', 'AA-', 10],
        ['Ivy Gas', 'AA', 90],
      ]),
      report('M4', '2026-11-30', [
        ['Ivy Bank', 'AA-', 1],
        ['Ivy Gas', 'AA', 99],
      ]),
    );
    await book().send(rerated('2026-12-02', 'Ivy Bank', 'AA-', 'negative'));
    expect(await placements('M2')).toMatchObject([
      { direction: 'negative', details: { share: 0.9, outcomeIfMoved: 'A(fp)' } },
    ]);
    expect(await placements('M3')).toMatchObject([{ details: { outcomeIfMoved: 'AA(fp)' } }]);
    expect(await placements('M4')).toEqual([]);

    await book().send(rerated('2026-12-06', 'Ivy Bank', 'A+'));
    expect((await book().alerts({ subjectId: 'M2' })).map(({ kind }) => kind)).toEqual(['scorecard-drift']);
  });

  test('a withdrawn rating leaves surveillance', async () => {
    await book().send(registered('M5', 'AA(fp)'), report('M5', '2026-11-30', [['Juniper Mills', 'A', 100]]));
    expect(await book().alerts({ subjectId: 'M5' })).toHaveLength(1);
    await book().send(event('rating.withdrawn', '2026-12-02', { subjectId: 'M5' }));
    expect(await book().alerts({ subjectId: 'M5' })).toEqual([]);
    expect(await book().reviews({ subjectId: 'M5' })).toEqual([]);
  });
}
