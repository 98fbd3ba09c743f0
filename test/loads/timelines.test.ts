import { addDays } from '@notchwatch/events';
import type { AlertJson, Receipt } from '@notchwatch/workflow';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { event, registered, report, rerated } from '../support/events.ts';
import { bookForTest, type Book } from '../support/pipeline.ts';

// Many random timelines run side by side in one book, each on subjects and obligors of its own, one load a day.

const SEED = Number(process.env.SEED ?? 13);
const TIMELINES = Number(process.env.TIMELINES ?? 16);
const LOADS = 7;
const FIRST_DAY = '2026-12-03';

const pick = fc.constantFrom;
const fund = pick('F', 'G');
const changeDate = pick('2026-11-15', '2026-12-01', '2026-12-06');
/** There are few of each, so that repeats and rivals for one date are common. */
const PORTFOLIOS = [
  ['AA', 'AA', 500],
  ['AA', 'AA', 1],
  ['AAA', 'BBB', 300],
  ['AA', 'AA', 0],
  [undefined, undefined, 500],
] as const;

/** Each gives its events for one timeline's names. */
const fact: fc.Arbitrary<(at: number) => ReturnType<typeof event>> = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.tuple(fund, pick('2026-10-31', '2026-11-30'), pick(...PORTFOLIOS)).map(
      ([id, date, [first, second, amount]]) =>
        (at: number) =>
          report(id + at, date, [
            [`Quay ${at}`, first, 1000 - amount],
            ...(amount > 0 ? [[`Pier ${at}`, second, amount] as const] : []),
          ]),
    ),
  },
  {
    weight: 3,
    arbitrary: fc
      .tuple(
        changeDate,
        pick('Quay', 'Pier'),
        pick('AA', 'BB', 'D', 'WR'),
        pick(undefined, undefined, 'negative'),
      )
      .map(
        ([date, name, rating, watch]) =>
          (at: number) =>
            rerated(date, `${name} ${at}`, rating, watch),
      ),
  },
  fc.tuple(fund, pick('AA(fp)', 'A(fp)')).map(
    ([id, rating]) =>
      (at: number) =>
        registered(id + at, rating, { reportEveryMonths: 0 }),
  ),
  fc.tuple(changeDate, fc.boolean()).map(
    ([date, isGate]) =>
      (at: number) =>
        isGate
          ? event('redemptions.restricted', date, { subjectId: `F${at}`, kind: 'gate' })
          : event('redemptions.restored', date, { subjectId: `F${at}` }),
  ),
);

/** A load does not contradict itself. */
const load = fc.uniqueArray(fact, {
  minLength: 1,
  maxLength: 3,
  selector(make) {
    const { type, effectiveDate, data } = make(0);
    return JSON.stringify([type, effectiveDate, data], ['subjectId', 'issuer']);
  },
});

const timelines = fc
  .sample(fc.tuple(fc.array(load, { minLength: LOADS, maxLength: LOADS }), fc.nat(LOADS - 1)), {
    seed: SEED,
    numRuns: TIMELINES,
  })
  .map(([loads, mistaken], at) => ({
    mistaken,
    start: [registered(`F${at}`, 'AA(fp)', { reportEveryMonths: 0 })],
    loads: loads.map((facts) => facts.map((make) => make(at))),
  }));

const alertText = ({
  subjectId,
  kind,
  severity,
  summary,
}: Pick<AlertJson, 'subjectId' | 'kind' | 'severity' | 'summary'>) =>
  `${subjectId} ${severity} ${kind}: ${summary}`;

async function stateOf(book: Book) {
  return {
    subjects: (await book.subjects()).map(({ subjectId, name, status, outcome, asOf, assignedRating }) =>
      [subjectId, name, status, outcome, asOf, assignedRating].join(' '),
    ),
    alerts: (await book.alerts()).map(alertText).sort(),
  };
}

/** A few at a time, since each holds a connection. */
async function each<Item>(items: readonly Item[], work: (item: Item, at: number) => Promise<unknown>) {
  for (let start = 0; start < items.length; start += 6)
    await Promise.all(items.slice(start, start + 6).map((item, at) => work(item, start + at)));
}

test(`loading a file and undoing it gives the outcomes and open alerts of never loading it (seed ${SEED})`, async () => {
  const books = [await bookForTest(FIRST_DAY), await bookForTest(FIRST_DAY)];
  const [undone, spared] = books;
  const mistakes: (string | undefined)[] = [];
  for (const book of books) await book.send(timelines.flatMap(({ start }) => start));
  for (let day = 0; day < LOADS; day++) {
    for (const book of books) await book.restartOn(addDays(FIRST_DAY, day));
    await each(timelines, async ({ loads, mistaken }, at) => {
      const [{ loadId }] = await Promise.all([
        undone.send(loads[day]),
        day !== mistaken && spared.send(loads[day]),
      ]);
      if (day === mistaken) mistakes[at] = loadId;
    });
  }
  expect(await stateOf(undone)).not.toEqual(await stateOf(spared));
  await each(mistakes, (id) =>
    undone.api.send('POST', `/loads/${id}/undo`, { reason: 'A mistake.' }, { wait: true }),
  );
  for (const book of books) await book.restartOn(addDays(FIRST_DAY, LOADS));
  expect(await stateOf(undone)).toEqual(await stateOf(spared));
  expect(await undone.api.get('/verification')).toMatchObject({ failures: [] });
}, 600_000);

test(`a dry run stores nothing, and shows the outcomes and alerts that the load then gives (seed ${SEED})`, async () => {
  const book = await bookForTest('2026-12-05');
  const { ingestion, database } = book.pipeline;
  const counts = () =>
    database.query(
      `SELECT ${['events', 'event_keys', 'loads', 'assessments', 'subjects', 'alerts', 'audit_trail'].map((table) => `(SELECT count(*) FROM ${table}) AS ${table}`).join()}`,
    );
  await book.send(timelines.flatMap(({ start }) => start));
  for (let day = 0; day < LOADS; day++) {
    const [events, replace] = [timelines.flatMap(({ loads }) => loads[day]), day % 2 === 0];
    const [before, subjectsBefore, rows] = [await book.alerts(), await book.subjects(), await counts()];
    const { preview } = await ingestion.events(events, 'test', { dryRun: true, replace });
    expect(await counts()).toEqual(rows);

    const { stored, repeated, restored, subjects }: Receipt = await ingestion.events(events, 'test', {
      wait: true,
      replace,
    });
    expect(preview).toMatchObject({ stored, repeated, restored });
    const previewed = preview?.subjects ?? [];
    expect(previewed.map(({ subjectId }) => subjectId).sort()).toEqual(subjects.sort());
    const [after, subjectsAfter] = [await book.alerts(), await book.subjects()];
    for (const { subjectId, isNew, ...outcomes } of previewed) {
      const [was, is] = [subjectsBefore, subjectsAfter].map((all) =>
        all.find((one) => one.subjectId === subjectId),
      );
      expect([isNew, outcomes.before?.outcome ?? null, outcomes.after?.outcome ?? null]).toEqual([
        !was,
        was?.outcome ?? null,
        is?.outcome,
      ]);
    }
    const would = (what: string) =>
      previewed
        .flatMap(({ subjectId, alerts }) =>
          alerts.filter((alert) => alert.would === what).map((alert) => alertText({ subjectId, ...alert })),
        )
        .sort();
    const onlyIn = (some: AlertJson[], others: AlertJson[]) =>
      some
        .filter(({ id }) => !others.some((other) => other.id === id))
        .map(alertText)
        .sort();
    expect(would('open')).toEqual(onlyIn(after, before));
    expect(would('clear')).toEqual(onlyIn(before, after));
  }
}, 600_000);
