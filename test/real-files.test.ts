import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ObligorDetailJson, ObligorJson } from '@notchwatch/api';
import { watchDropFolder } from '@notchwatch/ingestion';
import { zipSync } from 'fflate';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { fundId, holdingsCsv } from './bench/book.ts';
import { fileWith, newFolder, notchwatchJson } from './support/cli.ts';
import { eventually } from './support/eventually.ts';
import { event, registered, report, rerated } from './support/events.ts';
import { openBook, type Book } from './support/pipeline.ts';

let book: Book;
beforeAll(async () => void (book = await openBook()));
afterAll(() => book.stop());

const HEADER = 'fund_id,as_of,issuer,instrument_type,rating,market_value,maturity_date\n';
const row = (fund: string, issuer: string, value: number | string) =>
  `${fund},2026-11-30,${issuer},bond,AA,${value},2030-01-31\n`;
const upload = (text: string, options = {}) =>
  book.pipeline.ingestion.files([{ name: 'file.csv', read: async () => Buffer.from(text) }], options, {
    wait: true,
  });

describe('the drop folder', () => {
  const QUIET_MS = 100;
  async function watched() {
    const folder = newFolder();
    const watching = await watchDropFolder(folder, book.pipeline, { quietMs: QUIET_MS });
    onTestFinished(() => watching.stop());
    return folder;
  }

  test('stores good files, and sets refused ones aside with the reason, overwriting nothing', async () => {
    const folder = await watched();
    mkdirSync(join(folder, 'november'));
    writeFileSync(join(folder, 'november', 'good.csv'), HEADER + row('W1', 'Alder Bank', 10));
    writeFileSync(join(folder, 'bad.csv'), HEADER + row('W2', 'Alder Bank', 'ten'));
    writeFileSync(join(folder, 'coming.csv.part'), HEADER);
    await eventually(() =>
      ['stored/november/good.csv', 'refused/bad.csv'].every((file) => existsSync(join(folder, file))),
    ).toBe(true);
    expect(readFileSync(join(folder, 'refused', 'bad.csv.reason.txt'), 'utf8')).toMatch(
      /bad\.csv, row 2, column market_value: .*ten/,
    );
    expect((await book.subjects()).map(({ subjectId }) => subjectId)).toEqual(['W1']);

    writeFileSync(join(folder, 'bad.csv'), 'still not holdings');
    await eventually(() =>
      readdirSync(join(folder, 'refused'))
        .filter((name) => name.endsWith('.csv'))
        .sort(),
    ).toEqual(['bad-2.csv', 'bad.csv']);
    expect(existsSync(join(folder, 'coming.csv.part'))).toBe(true);
  });

  test.runIf(process.platform === 'linux')('waits for a writer that pauses at the end of a row', async () => {
    const folder = await watched();
    const file = openSync(join(folder, 'slow.csv'), 'w');
    writeSync(file, HEADER + row('W3', 'Alder Bank', 10));
    await sleep(8 * QUIET_MS);
    writeSync(file, row('W3', 'Birch Bank', 20));
    closeSync(file);
    await eventually(() => existsSync(join(folder, 'stored', 'slow.csv'))).toBe(true);
    const [only, ...others] = await book.api.list<{ sequence: string }>('/events', { subjectId: 'W3' });
    expect([await book.api.get(`/events/${only.sequence}`), others]).toMatchObject([
      { data: { holdings: [{}, {}] } },
      [],
    ]);
  });
});

test('a saved mapping makes a strange layout readable, until it is removed', async () => {
  const text = 'Gegenpartei X,Betrag Y,Note Z\nAlder Bank,60,AA\nBirch Bank,40,A\n';
  const options = { subject: 'P1', asOf: '2026-11-30', methodology: 'jcr-fund' };
  expect((await upload(text, options)).accepted).toBe(false);

  const mapping = {
    name: 'custodian',
    table: 'holdings',
    columns: { issuer: 'Gegenpartei X', market_value: 'Betrag Y', rating: 'Note Z' },
  };
  await expect(
    book.api.send('POST', '/mappings', { ...mapping, columns: { colour: 'Note Z' } }),
  ).rejects.toThrow(/colour/);
  await book.api.send('POST', '/mappings', mapping);
  expect((await upload(text, options)).accepted).toBe(true);
  expect((await book.subject('P1')).assessment.metrics.score).toBeCloseTo(0.6 * 0.328 + 0.4 * 1);

  await book.api.send('DELETE', '/mappings/custodian');
  expect((await upload(text, options)).accepted).toBe(false);
});

test('a jump in size from last month raises a data-quality alert', async () => {
  await book.send(
    registered('J1', 'AA(fp)'),
    report('J1', '2026-10-31', [['Alder Bank', 'AA', 5_000]]),
    report('J1', '2026-11-30', [['Alder Bank', 'AA', 5_000_000]]),
  );
  expect(await book.alerts({ subjectId: 'J1' })).toMatchObject([{ kind: 'data-quality' }]);
});

describe('obligors', () => {
  const unmatched = () => book.api.list<ObligorJson>('/obligors', { unmatched: true });

  test('the unmatched are listed by exposure with likely matches, which apply only when an analyst says so', async () => {
    await book.send(
      ['U1', 'U2'].map((id) => registered(id)),
      report('U1', '2026-11-30', [
        ['Bank of Tarrow Trust', undefined, 30],
        ['Zeal Mills', undefined, 10],
        ['Alder Bank', 'AA', 60],
      ]),
      report('U2', '2026-11-30', [
        ['BANK OF TARROW TRUST', undefined, 20],
        ['Bank of Tarrow', undefined, 80],
      ]),
      rerated('2026-01-05', 'Bank of Tarrow', 'AA+'),
      rerated('2026-06-05', 'Bank of Tarrow', 'AA'),
      rerated('2026-06-05', 'Bank of Wend', 'A'),
    );
    expect(await unmatched()).toMatchObject([
      {
        key: 'name:bank of tarrow trust',
        subjects: 2,
        totalShare: 0.5,
        largestShare: 0.3,
        likely: ['Bank of Tarrow'],
      },
      { name: 'Zeal Mills', likely: [] },
    ]);

    const receipt = await book.api.send('POST', '/obligors', {
      name: 'Bank of Tarrow',
      aliases: ['Bank of Tarrow Trust'],
      parent: 'Wend Group',
    });
    expect(receipt).toMatchObject({ subjects: ['U1', 'U2'] });
    expect(await unmatched()).toMatchObject([{ name: 'Zeal Mills' }]);
    expect((await book.subject('U2')).assessment.metrics.score).toBeCloseTo(0.328);

    await book.send(rerated('2026-06-05', 'Wend Group', 'BBB'));
    expect(await book.api.get<ObligorDetailJson>('/obligors/Bank%20of%20Tarrow%20Trust')).toMatchObject({
      name: 'Bank of Tarrow',
      parent: 'Wend Group',
      ratingHistory: [
        { date: '2026-06-05', rating: 'AA' },
        { date: '2026-01-05', rating: 'AA+' },
      ],
      exposures: [
        { subjectId: 'U2', share: 1 },
        { subjectId: 'U1', share: 0.3 },
      ],
    });
  });

  test('ratings filed under another name with the same LEI are in its history', async () => {
    const lei = '529900T8BM49AURSDO55';
    const holdings = [{ issuer: 'Yarrow Bk', lei, instrumentType: 'bond', marketValue: 1 }];
    await book.send(
      registered('U3'),
      event('holdings.reported', '2026-11-30', { subjectId: 'U3', holdings }),
    );
    expect(await book.api.get('/obligors/Yarrow%20Bk')).toMatchObject({
      ratingHistory: [],
      exposures: [{ subjectId: 'U3', rating: null }],
    });
    await book.send(
      event('rating.changed', '2026-12-01', {
        issuer: 'The Yarrow Banking Company',
        lei,
        agency: 'JCR',
        rating: 'A',
      }),
    );
    for (const name of ['Yarrow Bk', 'The Yarrow Banking Company']) {
      expect(await book.api.get(`/obligors/${encodeURIComponent(name)}`)).toMatchObject({
        ratingHistory: [{ rating: 'A' }],
        exposures: [{ subjectId: 'U3', rating: 'A' }],
      });
    }
    await expect(book.api.get('/obligors/Nobody')).rejects.toThrow('There is no obligor Nobody.');
  });
});

test('a file large enough for a worker thread is stored as its parts would be', async () => {
  const size = { funds: 16, holdings: 400, obligors: 50 };
  const [whole, part] = [holdingsCsv(size, '2026-11-30'), holdingsCsv(size, '2026-11-30', 0, 3, 4)].map(
    String,
  );
  expect(whole.length).toBeGreaterThan(512 * 1024);
  expect(await upload(whole, { methodology: 'jcr-fund' })).toMatchObject({ stored: 16, unscored: [] });
  expect(await upload(part, { methodology: 'jcr-fund' })).toMatchObject({ stored: 0, repeated: 1 });
  const [scored] = await notchwatchJson(['score', fileWith('part.csv', part), '--methodology', 'jcr-fund']);
  expect((await book.subject(fundId(3))).assessment).toEqual(scored);
});

test('an archive read in a thread keeps each file apart, when some are refused between others of several batches', async () => {
  const size = { funds: 60, holdings: 400, obligors: 50 };
  const funds = (from: number) => holdingsCsv(size, '2026-10-31', 0, from, from + 20);
  const json = (...events: object[]) => Buffer.from(JSON.stringify(events));
  const taken = (subjectId: string) =>
    report(subjectId, '2026-10-31', [['Alder Bank', 'AA', 1]], { id: 'taken' });
  await book.send(taken('Z1'));
  const archive = zipSync({
    '1.csv': funds(20),
    '2.json': json(registered('Z2', 'not a rating')),
    '3.json': json(registered('Z3'), taken('Z3')),
    '4.csv': funds(40),
  });
  const ingest = (mode: object) =>
    book.pipeline.ingestion.files(
      [{ name: 'all.zip', read: async () => archive }],
      { methodology: 'jcr-fund' },
      { ...mode, wait: true },
    );

  expect(await ingest({})).toMatchObject({ accepted: false, stored: 0 });
  const receipt = await ingest({ skipRefused: true });
  expect(receipt.files.map(({ refused }) => refused)).toEqual([false, true, true, false]);
  expect(receipt.subjects).toEqual(Array.from({ length: 40 }, (_, fund) => fundId(20 + fund)));
  // Each was stored under the digest of its own content, and the record agrees with itself.
  expect(
    await upload(String(holdingsCsv(size, '2026-10-31', 0, 59, 60)), { methodology: 'jcr-fund' }),
  ).toMatchObject({ repeated: 1 });
  expect(await book.api.get('/verification')).toMatchObject({ passed: true });
});
