import { eventOf } from '@notchwatch/events';
import { appendEvents, type Sql } from '@notchwatch/store';
import { expect, test } from 'vitest';
import { event, registered, report, rerated } from '../support/events.ts';
import { bookForTest, type Book } from '../support/pipeline.ts';

const [SEPTEMBER, OCTOBER, NOVEMBER] = ['2026-09-30', '2026-10-31', '2026-11-30'];

const prints = (fund: string, date: string, rating?: string, envelope = {}) =>
  report(fund, date, [['Alder Bank', rating, 100]], envelope);
const sold = (fund: string, date: string) => report(fund, date, [['Birch Corp', 'AA', 100]]);

const learn = (book: Book, learnRatings = true) =>
  book.api.send('PATCH', '/settings', { learnRatings }, { wait: true });
const outcomeOf = async (book: Book, fund = 'GAP') => (await book.subject(fund)).outcome;
const kindsOn = async (book: Book, subjectId: string) =>
  (await book.alerts({ subjectId })).map(({ kind }) => kind);
const verified = async (book: Book) =>
  expect(await book.api.get('/verification')).toMatchObject({ passed: true, failures: [] });

async function learningBook(funds: string[], today?: string) {
  const book = await bookForTest(today);
  await book.send(funds.map((id) => registered(id, 'AA(fp)')));
  await learn(book);
  return book;
}

test('it is off at first and offered, and turning it on and off is audited and rescores', async () => {
  const book = await bookForTest();
  await book.send(
    registered('A'),
    registered('GAP', 'AA(fp)'),
    prints('A', NOVEMBER, 'AA'),
    prints('GAP', NOVEMBER),
  );
  expect(await outcomeOf(book)).toBeNull();
  expect(await book.alerts()).toMatchObject([{ summary: expect.stringContaining('turn on learning') }]);

  await learn(book);
  const { outcome, assessment } = await book.subject('GAP');
  expect(outcome).toBe('AA(fp)');
  expect(assessment.exposures[0].learned).toEqual([
    { rating: 'JCR AA', share: 1, fund: 'A', date: NOVEMBER, file: 'test' },
  ]);
  expect(await kindsOn(book, 'GAP')).toEqual([]);

  await learn(book, false);
  expect(await outcomeOf(book)).toBeNull();
  await learn(book);
  expect(await outcomeOf(book)).toBe('AA(fp)');
  expect(await book.api.list('/audit', { type: 'settings.changed' })).toHaveLength(3);
  await verified(book);
});

test('a fall alerts every holder and rescores nobody else, and undoing its load takes it away', async () => {
  const book = await learningBook(['A', 'GAP', 'OWN', 'OTHER']);
  await book.send(
    prints('A', OCTOBER, 'AA'),
    prints('GAP', OCTOBER),
    prints('OWN', OCTOBER, 'AA'),
    sold('OTHER', OCTOBER),
  );

  const fall = prints('A', NOVEMBER, 'BB');
  const { preview } = await book.pipeline.ingestion.events([fall], 'test', { dryRun: true });
  expect(preview?.subjects.map(({ subjectId, after }) => `${subjectId} ${after?.outcome}`).sort()).toEqual([
    'A N(fp)',
    'GAP N(fp)',
    'OWN N(fp)',
  ]);
  expect(await outcomeOf(book)).toBe('AA(fp)');

  const { subjects, loadId } = await book.send(fall);
  expect(subjects.toSorted()).toEqual(['A', 'GAP', 'OWN']);
  for (const holder of ['GAP', 'OWN']) {
    expect(await kindsOn(book, holder)).toEqual(
      expect.arrayContaining(['scorecard-drift', 'party-deterioration']),
    );
    expect((await book.subject(holder)).history.at(-1)).toMatchObject({
      date: NOVEMBER,
      movement: { causes: ['rating-changes'], obligors: [{ name: 'Alder Bank', from: 'AA', to: 'BB' }] },
    });
  }

  await book.api.send('POST', `/loads/${loadId}/undo`, { reason: 'Mistyped.' }, { wait: true });
  expect([await outcomeOf(book), await outcomeOf(book, 'OWN')]).toEqual(['AA(fp)', 'AA(fp)']);
  expect(await kindsOn(book, 'GAP')).not.toContain('party-deterioration');
  await verified(book);
});

test('a fall that a buyer shows alerts a holder with its own print, whichever report comes last', async () => {
  const book = await learningBook(['BUYER', 'OWN']);
  await book.send(prints('OWN', OCTOBER, 'AA'), prints('BUYER', NOVEMBER, 'BBB'));
  // With no earlier report, the buyer may always have disagreed.
  expect(await outcomeOf(book, 'OWN')).toBe('AA(fp)');

  await book.send(sold('BUYER', OCTOBER));
  expect(await outcomeOf(book, 'OWN')).toBe('BBB(fp)');
  expect(await kindsOn(book, 'OWN')).toContain('party-deterioration');
  await verified(book);
});

test("an amendment or a merge takes a report's prints away, and another fund's are then cited", async () => {
  const book = await learningBook(['A', 'B', 'GAP']);
  const cited = async () => (await book.subject('GAP')).assessment.exposures[0].learned?.[0];
  await book.send(prints('A', NOVEMBER, 'A'), prints('GAP', NOVEMBER));
  await book.send(prints('B', NOVEMBER, 'A'));
  expect(await cited()).toMatchObject({ rating: 'JCR A', fund: 'A' });
  await book.send(prints('A', NOVEMBER, 'AA', { revision: 1 }));
  expect(await cited()).toMatchObject({ rating: 'JCR A', fund: 'B' });
  await book.api.send('POST', '/subjects/B/merge', { into: 'A', reason: 'One fund.' });
  await book.pipeline.ingestion.catchUp();
  expect(await cited()).toMatchObject({ rating: 'JCR AA', fund: 'A' });
  await book.api.send('POST', '/subjects/B/unmerge', { reason: 'Two after all.' });
  await book.pipeline.ingestion.catchUp();
  expect(await cited()).toMatchObject({ rating: 'JCR A', fund: 'B' });
});

test('a renewal rescores nobody else, expiry comes with time, and neither a sale nor expiry clears an alert', async () => {
  const book = await learningBook(['A', 'B', 'GAP', 'LOW']);
  const cedar = (fund: string, date: string, rating?: string) =>
    report(fund, date, [['Cedar Corp', rating, 100]]);
  await book.send(
    prints('A', OCTOBER, 'AA'),
    prints('GAP', OCTOBER),
    cedar('B', SEPTEMBER, 'AA'),
    cedar('LOW', SEPTEMBER),
  );
  await book.send(cedar('B', OCTOBER, 'CCC'), sold('B', NOVEMBER));
  expect((await book.send(prints('A', NOVEMBER, 'AA'))).subjects).toEqual(['A']);

  await book.restartOn('2027-02-28');
  expect((await book.subject('GAP')).assessment.metrics.unratedShare).toBe(0);
  await book.restartOn('2027-03-01');
  expect((await book.subject('GAP')).assessment.metrics.unratedShare).toBe(1);
  expect((await book.subject('GAP')).history.at(-1)).toMatchObject({
    date: '2027-03-01',
    movement: { causes: ['rating-changes'] },
  });
  expect((await book.subject('LOW')).assessment.exposures).toMatchObject([{ rating: 'CCC' }]);
  expect(await kindsOn(book, 'LOW')).toEqual(
    expect.arrayContaining(['scorecard-drift', 'party-deterioration']),
  );
  await verified(book);
});

test('the order of arrival does not matter, one at a time or all at once', async () => {
  const reports = [
    prints('A', SEPTEMBER, 'AA'),
    prints('A', OCTOBER, 'BB'),
    prints('A', NOVEMBER, 'A'),
    prints('B', SEPTEMBER, 'AA'),
    prints('B', NOVEMBER, 'AA'),
    prints('B', NOVEMBER, 'AA-', { revision: 1 }),
    ...[SEPTEMBER, OCTOBER, NOVEMBER].map((date) => prints('GAP', date)),
  ];
  for (const step of [1, 8, 4, 0]) {
    const book = await learningBook(['A', 'B', 'GAP']);
    if (step === 0) await Promise.all(reports.map((one) => book.send(one)));
    else for (const at of reports.keys()) await book.send(reports[(at * step + step - 1) % reports.length]);
    await book.pipeline.ingestion.catchUp();
    const { history } = await book.subject('GAP');
    expect(history.map(({ outcome }) => outcome)).toEqual(['AA(fp)', 'N(fp)', 'A(fp)']);
  }
});

test('what is learned can be neither sent in nor retracted', async () => {
  const book = await learningBook(['A']);
  await book.send(prints('A', NOVEMBER, 'AA'));
  const [{ sequence, data }] = await book.api.list<{ sequence: string; data: object }>('/events', {
    type: 'ratings.printed',
  });
  await expect(book.send(event('ratings.printed', OCTOBER, data))).rejects.toThrow('cannot be sent in');
  await expect(book.api.send('POST', `/events/${sequence}/retract`, { reason: 'No.' })).rejects.toThrow(
    'Retract the report',
  );
});

test('a print under another spelling rescores nobody else, unless it restates a rating that has risen since', async () => {
  const book = await learningBook(['A', 'B', 'GAP']);
  const branch = (date: string, rating: string) =>
    report('B', date, [['Alder Bank New York Branch', rating, 100]]);
  await book.send(prints('A', SEPTEMBER, 'BBB'), prints('GAP', NOVEMBER));
  expect((await book.send(branch(SEPTEMBER, 'BBB'))).subjects).toEqual(['B']);
  await book.send(prints('A', OCTOBER, 'AA'));
  expect((await book.send(branch(NOVEMBER, 'BBB'))).subjects).toContain('GAP');
  await book.restartOn('2027-01-01');
  expect(await outcomeOf(book)).toBe('BBB(fp)');
});

test('a downgrade does not wait for a load that is learning, and neither is missed', async () => {
  const book = await learningBook(['A', 'GAP']);
  await book.send(report('GAP', OCTOBER, [['Alder Bank', undefined, 100]]));
  const { database, clock } = book.pipeline;
  const { type, effectiveDate, data } = prints('A', NOVEMBER, 'AA');
  let sent: Promise<unknown> | undefined;
  await database.transaction((sql) => {
    const pausing: Sql = {
      async query(text, values) {
        if (text.includes('fund_prints'))
          await (sent ??= book.send(rerated('2026-12-01', 'Alder Bank', 'A')));
        return sql.query(text, values);
      },
    };
    return appendEvents(
      pausing,
      [{ event: eventOf(type, effectiveDate, data), source: 'test' }],
      'trace',
      clock(),
    );
  });
  expect(sent).toBeDefined();
  await book.pipeline.ingestion.catchUp();
  expect([await outcomeOf(book, 'A'), await outcomeOf(book)]).toEqual(['A(fp)', 'A(fp)']);
  await verified(book);
});
