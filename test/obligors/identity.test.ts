import { createReadStream, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ObligorJson } from '@notchwatch/api';
import { parseEvent, type DomainEvent } from '@notchwatch/events';
import { assessEvents } from '@notchwatch/methodologies';
import { readFile } from '@notchwatch/readers';
import { migrate, openDatabase, restoreBackup } from '@notchwatch/store';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { event, registered, report, rerated } from '../support/events.ts';
import { bookForTest, newDatabase, openBook, type Book } from '../support/pipeline.ts';
import { describeWithSamples, samplePath } from '../support/samples.ts';
import { measure } from './pairs.ts';

const TODAY = '2026-12-10';

function filesOf(name: string): string[] {
  const folder = join(import.meta.dirname, '../cases/files', name);
  return readdirSync(folder)
    .filter((file) => /^\d/.test(file))
    .sort()
    .map((file) => join(folder, file));
}

async function eventsIn(...paths: string[]): Promise<DomainEvent[]> {
  const readings = await Promise.all(
    paths.map(async (name) => readFile({ name, bytes: readFileSync(name) }, { today: TODAY })),
  );
  return readings.flat().flatMap(({ events }) => events);
}

function assessed(events: readonly object[]) {
  const parsed = events
    .map(parseEvent)
    .flatMap((one) => ('event' in one ? one.event : expect.fail(JSON.stringify(one))));
  return assessEvents(parsed, TODAY, 'jcr-fund').assessments[0];
}
const ratingsIn = (events: readonly object[]) =>
  Object.fromEntries(assessed(events).exposures.map(({ name, rating }) => [name, rating]));
const holds = (...holdings: object[]) =>
  event('holdings.reported', '2026-11-30', {
    subjectId: 'S',
    holdings: holdings.map((one) => ({
      instrumentType: 'bond',
      marketValue: 10,
      maturityDate: '2029-01-01',
      ...one,
    })),
  });

test.each([
  ['branch-name', { 'Pine Bank, N.A. (New York Branch)': 'BBB', 'Birch Rail': 'AA' }],
  ['sovereign-name', { Peru: 'BBB', 'Birch Rail': 'AA' }],
  ['two-leis-one-name', { 'Spruce Bank PLC': 'BBB', 'Spruce Bank AG': 'AA' }],
])('the case %s', async (name, ratings) => {
  expect(ratingsIn(await eventsIn(...filesOf(name)))).toMatchObject(ratings);
});

test("only the sovereign's own paper and listed agencies take its rating", () => {
  const names = ['Alder Refining', 'Freddie Mac - STACR', 'Federal Home Loan Banks'];
  const ratings = ratingsIn([
    holds(...names.map((issuer) => ({ issuer, instrumentType: 'agency', country: 'US' })), {
      issuer: 'Fannie Mae',
      description: 'Connecticut Avenue Securities 2022-R01',
      instrumentType: 'agency',
    }),
  ]);
  expect([...names, 'Fannie Mae'].map((name) => ratings[name])).toEqual([null, null, 'AA+', null]);
});

test('one LEI under two unlike names is one obligor, with a warning that names both', () => {
  const lei = '529900EXAMPLE0000A12';
  const { exposures, warnings } = assessed([
    holds(...['Alder', 'Birch'].map((issuer) => ({ issuer, lei, ratings: [{ rating: 'A' }] }))),
  ]);
  expect(exposures).toHaveLength(1);
  expect(warnings).toContainEqual({
    code: 'one-lei-two-names',
    message: expect.stringContaining('Alder and Birch'),
  });
});

test('coverage says how each fifth of a fund is rated', () => {
  const lei = '529900EXAMPLE0000A12';
  const { coverage } = assessed([
    holds(
      { issuer: 'Alder', lei },
      { issuer: 'Birch' },
      { issuer: 'Cedar', ratings: [{ rating: 'A' }] },
      { issuer: 'US Treasury', instrumentType: 'government' },
      { issuer: 'Elm' },
    ),
    event('rating.changed', '2026-01-05', { issuer: 'Alder Group', lei, agency: 'JCR', rating: 'A' }),
    rerated('2026-01-05', 'Birch', 'A'),
  ]);
  expect(coverage).toMatchObject({
    byIdentifier: 0.2,
    byName: 0.2,
    byReport: 0.2,
    byDefault: 0.2,
    unrated: 0.2,
    largestGaps: [{ name: 'Elm' }, { name: 'Cedar' }],
  });
});

test('no pair that is labelled as two obligors is joined', () => {
  const wrong = measure('tuning').pairs.filter(
    ({ label, result }) => result === 'joined' && label !== 'same',
  );
  expect(wrong.map(({ b }) => b)).toEqual([]);
});

describeWithSamples('a fund of 36 governments', () => {
  const countries =
    `Chile, Poland, Croatia, Mongolia, Peru, Abu Dhabi, Nigeria, Qatar, Romania, Kazakhstan, Saudi Arabia, Panama,
    Russia, Paraguay, Dubai, China, Hungary, Indonesia, Dominican Republic, Philippines, Mexico, Colombia, Kenya, Jordan,
    Brazil, Oman, Bahrain, Egypt, Ukraine, Turkey, Pakistan, South Africa, Costa Rica, Angola, El Salvador, Sri Lanka`.split(
      /,\s+/,
    );
  const fund = () => eventsIn(samplePath('holdings', 'invesco-pcy-2020-10-09.csv'));
  const defaults = (issuer: string) =>
    event('rating.changed', '2026-12-01', { issuer, agency: 'S&P', rating: 'D' });

  test.each(['%', '%, Government of', 'Government of %'])(
    'each is reached by a change on "%s"',
    async (form) => {
      const { exposures, partyFalls } = assessed([
        ...(await fund()),
        ...countries.map((name) => defaults(form.replace('%', name))),
      ]);
      expect(partyFalls).toHaveLength(36);
      expect(exposures.filter(({ rating }) => rating === 'D')).toHaveLength(36);
    },
  );

  test('the emirates are rated apart from their country, whose fall is still told', async () => {
    const { partyFalls } = assessed([...(await fund()), defaults('United Arab Emirates')]);
    expect(partyFalls).toMatchObject([{ key: 'sovereign:AE', roles: [{ role: 'sovereign' }] }]);
  });
});

describe('in a book', () => {
  let book: Book;
  beforeAll(async () => void (book = await openBook()));
  afterAll(() => book.stop());

  test('the case near-miss: the match is proposed, and accepting it rescores', async () => {
    const receipts = [];
    for (const file of filesOf('near-miss')) receipts.push(await book.send(await eventsIn(file)));
    expect(receipts[2].names).toMatchObject({ matched: 0, nearlyMatched: 1, notHeld: 0 });
    expect((await book.subject('S')).outcome).toBe('AA(fp)');
    const alerts = await book.alerts({ subjectId: 'S' });
    expect(alerts).toMatchObject([{ kind: 'data-quality', summary: expect.stringContaining('cut off') }]);

    const { held, rated } = alerts[0].details;
    await book.api.send('POST', '/obligor-decisions/merge', {
      obligor: held,
      other: rated,
      reason: 'Cut off',
    });
    const kinds = (await book.alerts({ subjectId: 'S' })).map(({ kind }) => kind);
    expect(kinds).toContain('scorecard-drift');
    expect(kinds).not.toContain('data-quality');
  });

  test('a holding bought after the downgrade is proposed too, until the match is rejected', async () => {
    await book.send(rerated('2026-12-01', 'Larch Inc', 'B'));
    await book.send(
      registered('L'),
      report('L', '2026-11-30', [
        ['Larch Capital Corp', 'AA', 9],
        ['Oak', 'AA', 1],
      ]),
    );
    expect(await book.alerts({ subjectId: 'L' })).toHaveLength(1);
    const feed = () =>
      book.send(
        ['Larch Inc', 'Oak', 'Yew'].map((name) => rerated('2026-12-02', name, name === 'Oak' ? 'AA' : 'B')),
      );
    expect((await feed()).names).toMatchObject({ matched: 1, nearlyMatched: 1, notHeld: 1 });

    await book.api.send('POST', '/obligor-decisions/not-same', {
      obligor: 'Larch Capital Corp',
      other: 'Larch Inc',
      reason: 'Unrelated',
    });
    expect((await feed()).names).toMatchObject({ matched: 1, nearlyMatched: 0, notHeld: 2 });
    expect(await book.alerts({ subjectId: 'L' })).toEqual([]);
  });

  test('a name that two registered obligors have reaches neither, whoever holds them', async () => {
    const leis = ['529900EXAMPLE0000A12', '529900EXAMPLE0000B09'];
    const own = await bookForTest(TODAY);
    for (const [at, lei] of leis.entries()) {
      const holdings = [
        { issuer: 'Larch Bank', lei, instrumentType: 'bond', marketValue: 1, ratings: [{ rating: 'AA' }] },
      ];
      await own.send(
        registered(`N${at}`, 'AA(fp)'),
        event('obligor.registered', '2026-01-01', { name: 'Larch Bank', lei }),
        event('holdings.reported', '2026-11-30', { subjectId: `N${at}`, holdings }),
      );
    }
    await own.send(rerated('2026-12-01', 'Larch Bank', 'D'));
    const proposal = { details: { likeness: 'ambiguous' } };
    expect(await own.alerts()).toMatchObject([proposal, proposal]);
  });

  test('namesakes in different funds are listed and shown apart', async () => {
    const leis = ['529900EXAMPLE0000A12', '529900EXAMPLE0000B09'];
    for (const [at, lei] of leis.entries()) {
      const holdings = [
        { issuer: 'Spruce Bank', lei, instrumentType: 'bond', marketValue: 1, ratings: [{ rating: 'A' }] },
      ];
      await book.send(
        registered(`N${at}`),
        event('holdings.reported', '2026-11-30', { subjectId: `N${at}`, holdings }),
      );
    }
    const listed = await book.api.list<ObligorJson>('/obligors', { search: 'spruce' });
    expect(listed.map(({ lei }) => lei)).toEqual(leis);
    expect(await book.api.get(`/obligors/${encodeURIComponent(listed[1].key)}`)).toMatchObject({
      exposures: [{ subjectId: 'N1' }],
    });
  });
});

describe('an older book', () => {
  const keysIn = async (database: ReturnType<typeof openDatabase>) =>
    (await database.query<{ key: string }>('SELECT DISTINCT key FROM event_keys')).map(({ key }) => key);

  test('is filed again when its backup is restored', async () => {
    const database = openDatabase(await newDatabase());
    await restoreBackup(
      database,
      createReadStream(join(import.meta.dirname, '../compatibility/releases/0.1.0/book.backup')),
    );
    expect(await keysIn(database).finally(() => database.close())).toContain('near:kitaha');
  });

  test('proposes news that was on record under initials', async () => {
    const first = await openBook();
    await first.send(
      registered('S', 'AA(fp)'),
      report('S', '2026-11-30', [['Nordic Timber Bank', 'AA', 100]]),
      rerated('2026-12-01', 'NTB', 'D'),
    );
    await first.stop();
    const { databaseUrl } = first.config;
    const database = openDatabase(databaseUrl);
    await database.query(
      `DELETE FROM event_keys WHERE key LIKE 'near:%:%'; DELETE FROM dependencies WHERE key LIKE 'near:%:%';
       UPDATE subjects SET methodology_version = '0';
       DELETE FROM _prisma_migrations WHERE migration_name = '0009_short_names'`,
    );
    await migrate(database);
    expect(await keysIn(database).finally(() => database.close())).toContain('near:short:ntb');

    const book = await bookForTest(TODAY, { databaseUrl });
    await book.pipeline.ingestion.catchUp();
    expect(await book.alerts({ subjectId: 'S' })).toMatchObject([{ details: { likeness: 'short-name' } }]);
  });

  test('is filed again once, however many open it, and says why an outcome moves', async () => {
    const first = await openBook();
    await first.send(registered('S', 'AA(fp)'), report('S', '2026-11-30', [['Pine Bank', 'AA', 100]]));
    await first.stop();

    // As the release before left it: a downgrade under a key that the fund never looked up.
    const { databaseUrl } = first.config;
    const database = openDatabase(databaseUrl);
    const change = rerated('2026-12-01', 'PINE BK/LONDON', 'BBB');
    await database.query(
      `WITH stored AS (
         INSERT INTO events (id, digest, type, effective_date, revision, source, data, trace_id, recorded_at)
         VALUES ('old', 'old', $1, $2, 0, 'feed', $3, 'old', now()) RETURNING sequence)
       INSERT INTO event_keys SELECT 'name:pine bk london', sequence FROM stored`,
      [change.type, change.effectiveDate, JSON.stringify(change.data)],
    );
    await database.query(
      `UPDATE subjects SET methodology_version = '0'; DELETE FROM _prisma_migrations WHERE migration_name IN ('0008_obligors', '0009_short_names')`,
    );
    const applied = await Promise.all([1, 2, 3].map(() => migrate(database)));
    expect(applied.flat()).toEqual(['0008_obligors', '0009_short_names']);
    expect((await keysIn(database).finally(() => database.close())).sort()).toEqual([
      'name:pine bank',
      'near:full:pb',
      'near:pine',
      'near:short:pine',
    ]);

    const book = await bookForTest(TODAY, { databaseUrl });
    await book.pipeline.ingestion.catchUp();
    expect((await book.subject('S')).history.at(-1)).toMatchObject({
      outcome: 'BBB(fp)',
      correction: { before: { '': 'AA(fp)' }, after: { '': 'BBB(fp)' } },
    });
  });
});
