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
