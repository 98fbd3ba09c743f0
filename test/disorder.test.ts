import { assessEvents } from '@notchwatch/methodologies';
import { parseEvent } from '@notchwatch/events';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { event, registered, report, rerated } from './support/events.ts';
import { bookForTest, type Book } from './support/pipeline.ts';

const TODAY = '2026-12-10';
const rating = fc.constantFrom('AAA', 'AA', 'AA-', 'A', 'BBB', 'BB');
const obligor = fc.constantFrom('Alder', 'Birch', 'Cedar', 'Alder Bk');
const day = fc.constantFrom(
  '2026-08-15',
  '2026-09-30',
  '2026-10-15',
  '2026-11-15',
  '2026-12-01',
  '2026-12-05',
  '2027-02-01',
);
const positions = fc.array(
  fc.tuple(obligor, fc.option(rating, { nil: undefined }), fc.integer({ min: 20, max: 60 })),
  { minLength: 1, maxLength: 3 },
);

/** Each makes an event for a subject whose obligors carry its id, so that many runs can share one database. */
const fact = fc.oneof(
  {
    weight: 4,
    arbitrary: fc
      .tuple(fc.constantFrom('2026-08-31', '2026-09-30', '2026-10-31', '2026-11-30'), positions)
      .map(
        ([date, held]) =>
          (id: string, revision: number) =>
            report(
              id,
              date,
              held.map(([name, ...rest]) => [`${name} ${id}`, ...rest]),
              { revision },
            ),
      ),
  },
  {
    weight: 4,
    arbitrary: fc.tuple(day, obligor, rating, fc.constantFrom(undefined, 'negative')).map(
      ([date, name, to, watch]) =>
        (id: string) =>
          rerated(date, `${name} ${id}`, to, watch),
    ),
  },
  day.map(
    (date) => (id: string) =>
      event('obligor.registered', date, { name: `Alder ${id}`, aliases: [`Alder Bk ${id}`] }),
  ),
  fc.tuple(day, fc.constantFrom('AA(fp)', 'A(fp)')).map(
    ([date, to]) =>
      (subjectId: string, revision: number) =>
        event('rating.assigned', date, { subjectId, rating: to }, { revision }),
  ),
  day.map(
    (date) => (subjectId: string) => event('monitor.placed', date, { subjectId, direction: 'negative' }),
  ),
  day.map(
    (date) => (subjectId: string) => event('redemptions.restricted', date, { subjectId, kind: 'gate' }),
  ),
  day.map((date) => (subjectId: string) => event('redemptions.restored', date, { subjectId })),
);

/** All that a user sees of a subject, without the numbers that storage gives out. */
async function stateOf(book: Book, id: string) {
  const { assessment, history, ratings } = await book.subject(id);
  const alerts = (await book.alerts({ subjectId: id })).map(({ kind, severity, summary, details }) =>
    JSON.stringify({ kind, severity, summary, details }),
  );
  const reviews = (await book.reviews({ subjectId: id })).map(
    ({ reason, dueDate }) => `${reason} ${dueDate}`,
  );
  const state = {
    assessment,
    history: history.map((point) => ({ ...point, assessmentId: undefined })),
    ratings,
    alerts: alerts.sort(),
    reviews: reviews.sort(),
  };
  return JSON.parse(JSON.stringify(state).replaceAll(new RegExp(id, 'gi'), 'ID'));
}

test('any order or repetition of the same events ends in the same state, and in the assessment that `score` gives', async () => {
  const book = await bookForTest(TODAY);
  let run = 100;
  await fc.assert(
    fc.asyncProperty(fc.array(fact, { minLength: 6, maxLength: 10 }), fc.gen(), async (facts, draw) => {
      const eventsOf = (id: string) => [
        registered(id, 'AA(fp)'),
        ...facts.map((make, index) => make(id, index)),
      ];
      const [atOnce, piecemeal] = [`X${run}`, `Y${run++}`];
      await book.send(eventsOf(atOnce));

      const events = eventsOf(piecemeal);
      const repeated = [...events, ...draw(fc.subarray<(typeof events)[number]>, events, { maxLength: 2 })];
      for (const next of draw(fc.shuffledSubarray<(typeof events)[number]>, repeated, {
        minLength: repeated.length,
      }))
        await book.send(next);
      expect(await stateOf(book, piecemeal)).toEqual(await stateOf(book, atOnce));

      const parsed = events.map(parseEvent).flatMap((result) => ('event' in result ? [result.event] : []));
      expect((await book.subject(piecemeal)).assessment).toEqual(
        JSON.parse(JSON.stringify(assessEvents(parsed, TODAY).assessments[0])),
      );
    }),
    { seed: 20_261_210, numRuns: 15, endOnFailure: true },
  );
});

test('new parameters are noticed when a new report leaves the outcome where it was', async () => {
  const book = await bookForTest(TODAY);
  await book.send(registered('P1', 'A(fp)'), report('P1', '2026-09-30', [['Alder', 'A', 100]]));
  // 0.3 × 0.043 + 0.7 × 1 = 0.71 is A(fp). With the unrated part as BB+, at 7.608, it would be BBB(fp).
  await book.send(
    event('parameters.adopted', '2026-10-15', {
      methodology: 'jcr-fund',
      version: 'kinder',
      overrides: { unratedAs: 'A' },
    }),
    report('P1', '2026-10-31', [
      ['Birch', 'AAA', 30],
      ['Cedar', undefined, 70],
    ]),
  );
  expect((await book.subject('P1')).history).toMatchObject([
    { outcome: 'A(fp)' },
    { outcome: 'A(fp)', adoption: { version: 'kinder' } },
  ]);
});
