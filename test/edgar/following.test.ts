import type { FollowJson } from '@notchwatch/api';
import { catchUpFollows } from '@notchwatch/ingestion';
import { openDatabase } from '@notchwatch/store';
import { expect, test, type TestContext } from 'vitest';
import { edgarClient } from '../../services/ingestion/src/edgar/client.ts';
import { openBook } from '../support/pipeline.ts';
import { nMfp } from './mock/forms.ts';
import { ALDER, ALDER_BONDS, BIRCHGATE, DEPOSITOR, filingOf, NEWS, TRUST } from './mock/market.ts';
import { startMockEdgar, type Fault } from './mock/server.ts';

// These spend their time waiting for their turns at the mock, so they run side by side.

const contact = 'Example Capital ops@example.com';

/** A book and a mock EDGAR that share a calendar. It starts on a Thursday. */
async function openMarket({ onTestFinished }: TestContext, start = '2026-12-10') {
  let today = start;
  const edgar = await startMockEdgar(() => today);
  const book = await openBook(today, { edgarUrl: edgar.url });
  onTestFinished(() => book.stop().then(() => edgar.stop()));
  async function round(services = book.pipeline) {
    await catchUpFollows(services, book.config);
    await book.pipeline.ingestion.catchUp();
  }
  return {
    edgar,
    book,
    round,
    follows: () => book.api.list<FollowJson>('/follows'),
    ask: (request: object) => book.api.send('POST', '/follows', { contact, ...request }),
    follow: async (request: object) => {
      await book.api.send('POST', '/follows', { contact, ...request });
      await round();
    },
    /** A round on a later day, and then the alerts that have fallen due. */
    roundOn: async (date: string) => {
      book.turnTo((today = date));
      await round();
      await book.restartOn(date);
    },
    fetched: () => edgar.requests.filter(({ path }) => path.endsWith('.txt')).length,
    reportDates: async (id: string) =>
      (await book.subject(id)).history.filter(({ report }) => report).map(({ date }) => date),
  };
}

test.concurrent('nothing is fetched without a contact, and a wrong id follows nothing', async (context) => {
  const { edgar, ask, round, follows } = await openMarket(context);
  await round();
  for (const bad of [undefined, 'ops@example.com', 'Example Capital', 'Example\r\nX: y ops@example.com'])
    await expect(ask({ ids: ['9900001'], contact: bad })).rejects.toMatchObject({ code: 'invalid-request' });
  expect(edgar.requests).toEqual([]);

  for (const [request, message] of [
    [{ ids: ['9900002', '77'] }, 'no filer with the CIK 0000000077'],
    [{ ids: [ALDER_BONDS.seriesId] }, `as CIK:${ALDER_BONDS.seriesId}`],
    [{ ids: ['9900005'] }, 'Dunlin Widgets Inc has filed no N-MFP'],
    [{ ids: ['9900002'], subject: 'D1' }, 'files no ABS-EE'],
  ] as const)
    await expect(ask({ months: 1, ...request })).rejects.toThrow(message);
  expect(await follows()).toEqual([]);
  expect(new Set(edgar.requests.map((request) => request.contact))).toEqual(new Set([contact]));
});

test.concurrent('a year of history opens no alert, and what is filed afterwards does', async (context) => {
  const { edgar, book, follow, follows, roundOn, reportDates, fetched } = await openMarket(context);
  await follow({ ids: [BIRCHGATE.seriesId] });
  expect(await reportDates(BIRCHGATE.seriesId)).toHaveLength(12);
  expect(edgar.requests.some(({ path }) => path.includes('-submissions-001'))).toBe(true);
  // April's fall is in the history, and no alert was ever opened for it.
  const { history } = await book.subject(BIRCHGATE.seriesId);
  expect(new Set(history.map(({ outcome }) => outcome)).size).toBe(2);
  expect(await book.api.list('/audit', { type: 'alert' })).toEqual([]);

  edgar.publish(NEWS.downgrade('2026-12-11'));
  await roundOn('2026-12-11');
  expect(await reportDates(BIRCHGATE.seriesId)).toHaveLength(12);
  expect((await book.alerts()).map(({ kind }) => kind)).toContain('party-deterioration');

  await book.api.send('DELETE', `/follows/${BIRCHGATE.seriesId}`);
  const asked = edgar.requests.length;
  await roundOn('2027-01-06');
  expect([edgar.requests.length, await follows()]).toEqual([asked, []]);
  await follow({ ids: [BIRCHGATE.seriesId], months: 3 });
  expect((await reportDates(BIRCHGATE.seriesId)).at(-1)).toBe('2026-12-31');
  // Twelve reports, the amendment and December's.
  expect(fetched()).toBe(14);
});

test.concurrent('a series is followed without its siblings, and N-PORT is due quarterly', async (context) => {
  const { book, follow, follows, reportDates } = await openMarket(context);
  await follow({ ids: [`${ALDER.cik}:${ALDER_BONDS.seriesId}`], months: 4 });
  expect(await book.subjects()).toMatchObject([{ subjectId: ALDER_BONDS.seriesId, methodology: 'jcr-fund' }]);
  expect(await reportDates(ALDER_BONDS.seriesId)).toEqual(['2026-06-30', '2026-09-30']);
  expect(await book.alerts({ kind: 'late-report', all: true })).toEqual([]);

  await follow({ ids: [ALDER.cik], months: 2 });
  expect(await reportDates(ALDER.seriesId)).toEqual(['2026-10-31', '2026-11-30']);
  expect(await follows()).toMatchObject([{ id: '0009900001', loaded: 3 }, { loaded: 2 }]);
});

test.concurrent(
  'the daily index finds an N-CR that the list lacks, past days with no index',
  async (context) => {
    const { edgar, book, follow, roundOn } = await openMarket(context, '2026-12-24');
    await follow({ ids: [ALDER.seriesId], months: 1 });
    const { accession } = edgar.publish(NEWS['n-cr']('2026-12-28'), true);
    await roundOn('2026-12-29');
    const indexes = edgar.requests.filter(({ path }) => path.endsWith('.idx'));
    // Christmas Eve, a holiday, a weekend and a Monday.
    expect(indexes.map(({ status }) => status)).toEqual([200, 403, 403, 403, 200]);
    const link = `${edgar.url}/Archives/edgar/data/9900001/${accession.replaceAll('-', '')}/${accession}-index.htm`;
    expect(await book.alerts({ kind: 'significant-change' })).toMatchObject([
      { severity: 'critical', summary: expect.stringContaining(link), details: { url: link } },
    ]);
  },
);

test.concurrent('429, 503 and a broken transfer are tried again after longer and longer', async (context) => {
  const { edgar, ask, round, follows } = await openMarket(context);
  await ask({ ids: [BIRCHGATE.cik], months: 2 });
  const faults: (Fault | undefined)[] = [
    'cut',
    { status: 503 },
    undefined,
    { status: 429, headers: { 'retry-after': '3' } },
  ];
  edgar.fault = (path) => (path.endsWith('.txt') ? faults.shift() : undefined);
  await round();
  const times = edgar.requests.filter(({ path }) => path.endsWith('.txt')).map(({ at }) => at);
  const gap = (after: number) => times[after + 1] - times[after];
  expect([gap(0) > 990, gap(1) > 1990, gap(3) > 2990]).toEqual([true, true, true]);
  expect(await follows()).toMatchObject([{ status: 'current', loaded: 2 }]);
});

test.concurrent('a 403 stops all requests, and raises an alert once it has lasted', async (context) => {
  const { edgar, book, follow, follows, roundOn, ask } = await openMarket(context);
  await follow({ ids: [BIRCHGATE.cik], months: 1 });
  const asked = edgar.requests.length;
  edgar.fault = () => ({ status: 403, body: 'Request Rate Threshold Exceeded' });
  await roundOn('2026-12-11');
  expect(await follows()).toMatchObject([{ status: 'failing', error: expect.stringContaining('403') }]);
  expect(await book.alerts()).toEqual([]);
  await expect(ask({ ids: [ALDER.cik] })).rejects.toMatchObject({ code: 'source-unavailable' });

  await roundOn('2026-12-12');
  expect(edgar.requests).toHaveLength(asked + 1);
  expect(await book.alerts()).toMatchObject([
    { kind: 'data-quality', details: { trigger: 'source-failing' } },
  ]);

  edgar.fault = undefined;
  await book.pipeline.database.query('UPDATE edgar_access SET next_request_at = now()');
  await roundOn('2026-12-13');
  expect(await book.alerts()).toEqual([]);
});

test.concurrent('a filing that is unreadable or missing holds up no other, and is told', async (context) => {
  const { edgar, book, follow, follows, roundOn } = await openMarket(context, '2027-01-03');
  await follow({ ids: [BIRCHGATE.cik], months: 1 });
  edgar.publish(NEWS.unreadable('2027-01-03'));
  const gone = edgar.publish(NEWS.downgrade('2027-01-03'));
  edgar.fault = (path) => (path.includes(gone.accession) ? { status: 404 } : undefined);
  const summaries = async () => (await book.alerts()).map(({ summary }) => summary);

  await roundOn('2027-01-03');
  await follow({ ids: [BIRCHGATE.cik] });
  expect(await follows()).toMatchObject([
    { status: 'failing', toFetch: 1, refused: [{ superseded: false }] },
  ]);
  await roundOn('2027-01-04');
  expect(await summaries()).toEqual([
    expect.stringContaining('"forty million"'),
    expect.stringContaining('does not serve it'),
  ]);
  await roundOn('2027-01-05');
  expect([await summaries(), await follows()]).toMatchObject([[], [{ status: 'current', loaded: 2 }]]);
});

test.concurrent('replicas share one pace, and fetch each filing once', async (context) => {
  const { edgar, book, ask, round, fetched } = await openMarket(context);
  const databases = [1, 2, 3].map(() => openDatabase(book.config.databaseUrl));
  context.onTestFinished(() => Promise.all(databases.map((one) => one.close())).then(() => {}));
  await ask({ ids: [BIRCHGATE.cik], months: 3 });
  await Promise.all(databases.map((database) => round({ ...book.pipeline, database })));
  expect(fetched()).toBe(3);

  const [before, start] = [edgar.requests.length, performance.now()];
  const clients = databases.map((database) => edgarClient(database, { contact, url: edgar.url }));
  await Promise.all(
    [...clients, ...clients, ...clients, ...clients].map((one) =>
      one.list(one.addresses.fundTickers, String),
    ),
  );
  expect(edgar.requests.slice(before).map(({ status }) => status)).toEqual(Array(12).fill(200));
  // Eleven gaps of a fifth of a second.
  expect(performance.now() - start).toBeGreaterThan(11 * 199);
});

test.concurrent('filings that were stored but not yet marked are not stored twice', async (context) => {
  const { book, ask, round, roundOn, follows, fetched } = await openMarket(context);
  await ask({ ids: [BIRCHGATE.cik], months: 2 });
  const { ingestion } = book.pipeline;
  const files: typeof ingestion.files = (...given) =>
    ingestion.files(...given).then(() => Promise.reject(new Error('The answer was lost')));
  await round({ ...book.pipeline, ingestion: { ...ingestion, files } });
  expect(await follows()).toMatchObject([{ status: 'failing', loaded: 0 }]);
  await roundOn('2026-12-11');
  expect(await follows()).toMatchObject([{ status: 'current', loaded: 2 }]);
  expect([fetched(), (await book.api.list('/events', { type: 'holdings.reported' })).length]).toEqual([2, 2]);
});

test.concurrent(
  "a trust's loan-level exhibits go to its deal, also when its depositor is followed",
  async (context) => {
    const { book, follow, follows } = await openMarket(context);
    await follow({ ids: [TRUST], months: 2, subject: 'AUTO-1' });
    const { items } = await book.api.get('/events', { subjectId: 'AUTO-1', type: 'performance.reported' });
    expect(items.map(({ effectiveDate }) => effectiveDate).sort()).toEqual(['2026-09-30', '2026-10-31']);
    await follow({ ids: [DEPOSITOR], months: 1 });
    expect(await follows()).toMatchObject([
      { status: 'current', loaded: 1, subjects: [{ id: 'AUTO-1' }] },
      { status: 'current', loaded: 2, subjects: [{ id: 'AUTO-1' }] },
    ]);
  },
);

test.concurrent(
  'the amendment filed last stands, also in a book that ranked it by its signature',
  async (context) => {
    const { edgar, book, follow, fetched } = await openMarket(context, '2026-12-24');
    edgar.publish({ ...NEWS.downgrade('2026-12-08'), filedOn: '2026-12-24' });
    const form = 'N-MFP3/A';
    const sound = nMfp(BIRCHGATE, '2026-11-30', { form, signed: '2026-12-15', ratingOf: () => 'Aa3' });
    edgar.publish(filingOf(BIRCHGATE, form, '2026-12-15', sound));
    const { database } = book.pipeline;
    const inForce = () =>
      database.query(
        `SELECT revision, data::text LIKE '%Ba2%' AS fallen FROM events WHERE type = 'holdings.reported' ORDER BY revision DESC LIMIT 1`,
      );
    await follow({ ids: [BIRCHGATE.cik], months: 2 });
    expect(await inForce()).toEqual([{ revision: 20261224, fallen: true }]);
    expect((await book.alerts()).map(({ kind }) => kind)).toContain('party-deterioration');

    await database.query(
      `UPDATE events SET revision = 20261208, id = 'old ' || id WHERE revision = 20261224`,
    );
    const before = fetched();
    await follow({ ids: [BIRCHGATE.cik] });
    await follow({ ids: [BIRCHGATE.cik] });
    expect([await inForce(), fetched() - before]).toEqual([[{ revision: 20261224, fallen: true }], 1]);
  },
);

test.concurrent('a filing whose header names no series counts only for its own', async (context) => {
  const { edgar, follow, follows } = await openMarket(context);
  const unnamed = { ...NEWS['n-cr']('2026-12-09'), seriesId: undefined };
  edgar.publish(unnamed);
  const ids = [ALDER.seriesId, `${ALDER.cik}:S000900077`];
  await follow({ ids, months: 1 });
  expect(await follows()).toMatchObject([{ loaded: 2 }, { loaded: 0, latestFiledOn: null }]);

  edgar.publish({ ...unnamed, documents: [['N-CR', '<html>A report</html>']] });
  await follow({ ids });
  expect((await follows())[0].refused).toMatchObject([
    { error: expect.stringContaining('--subject ID (an option of `notchwatch ingest`') },
  ]);
});
