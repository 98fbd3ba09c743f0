import { expect, test } from 'vitest';
import { registered, report, rerated } from '../support/events.ts';
import { bookForTest, openBook } from '../support/pipeline.ts';
import { timelines } from '../timelines/index.ts';
import { describeDistributed, environment, settingsOf } from './support.ts';

describeDistributed('the distributed profile', () =>
  timelines((today) => openBook(today, settingsOf(environment()))),
);

describeDistributed('each server without the other', () => {
  test.for(['REDIS_URL', 'KAFKA_BROKERS'])('with no %s, a downgrade ends in an alert', async (name) => {
    const book = await bookForTest(undefined, settingsOf(environment({ [name]: '' })));
    expect([book.pipeline.redis, book.pipeline.kafka].filter(Boolean)).toHaveLength(1);
    await book.send(registered('F1', 'AA(fp)'), report('F1', '2026-11-30', [['Alder Bank', 'AA', 100]]));
    await book.send(rerated('2026-12-05', 'Alder Bank', 'BBB'));
    expect(await book.alerts({ kind: 'scorecard-drift' })).toMatchObject([{ recommendedRating: 'BBB(fp)' }]);
  });
});

describeDistributed('a subject that keeps failing', () => {
  test('is shown as such, holds up no other in its job, and recovers with its next fact', async () => {
    const book = await bookForTest(undefined, { ...settingsOf(environment()), logLevel: 'silent' });
    const { database } = book.pipeline;
    const fund = (id: string) => [
      registered(id, 'AA(fp)'),
      report(id, '2026-11-30', [['Alder Bank', 'AA', 100]]),
    ];
    await database.query("ALTER TABLE assessments ADD CONSTRAINT out_of_order CHECK (subject_id <> 'F1')");
    const { unscored } = await book.send(fund('F1'), fund('F2'));
    expect(unscored).toEqual([{ subjectId: 'F1', cause: expect.stringContaining('out_of_order') }]);
    expect(await book.subject('F2')).toMatchObject({ outcome: 'AA(fp)' });

    await database.query('ALTER TABLE assessments DROP CONSTRAINT out_of_order');
    const later = await book.send(report('F1', '2026-12-01', [['Alder Bank', 'AA', 100]]));
    expect(later.unscored).toEqual([]);
    expect(await book.subject('F1')).toMatchObject({ outcome: 'AA(fp)' });
  });
});
