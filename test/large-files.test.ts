import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import type { Assessment } from '@notchwatch/methodologies';
import { readFile } from '@notchwatch/readers';
import { expect, it } from 'vitest';
import { asset, exhibit } from '../packages/readers/src/abs-ee/testing.ts';
import { entity, goldenCopyOf, leiOf, link } from '../packages/readers/src/gleif/testing.ts';
import { dataSetOf, tablesOf, textsOf } from '../packages/readers/src/n-mfp-data-set/testing.ts';
import { read, readAll } from '../packages/readers/src/testing.ts';
import { fileWith, newFolder, notchwatchJson } from './support/cli.ts';
import { bookForTest } from './support/pipeline.ts';
import { describeWithSamples, samplePath } from './support/samples.ts';

const ofDeal = (type: string, effectiveDate: string, data: object) => ({
  type,
  effectiveDate,
  data: { subjectId: 'AUTO', ...data },
});

it('streams an exhibit from disk beside the servicer’s report, whose unpaid interest still counts', async () => {
  const assets = Array.from({ length: 1000 }, (_, loan) =>
    asset(`loan ${loan}`, { unread: 'x'.repeat(17_000) }),
  );
  const loans = fileWith('ex102.xml', exhibit(assets));
  const facts = fileWith('deal.jsonl', [
    ofDeal('deal.described', '2026-10-31', {
      methodology: 'jcr-sf',
      product: 'auto-loans',
      pool: { originalBalance: 1e7 },
      tranches: [{ trancheId: 'A', balance: 8e6 }],
    }),
    ofDeal('default-history.reported', '2026-10-31', {
      vintages: [{ vintage: '2021', curve: [{ month: 48, cumulativeDefaultRate: 0.02 }] }],
    }),
    ofDeal('performance.reported', '2026-11-30', {
      tranches: [{ trancheId: 'A', balance: 7.8e6, interestShortfall: 900 }],
    }),
  ]);
  const book = ['--data-dir', newFolder()];
  const receipt = await notchwatchJson(['ingest', facts, loans, '--subject', 'AUTO', ...book]);
  expect(receipt).toMatchObject({ stored: 5, notInForce: 0, unscored: [] });
  expect(JSON.stringify(await notchwatchJson(['subjects', 'AUTO', ...book]))).toContain('interest is unpaid');
  const [load] = await notchwatchJson(['loads', ...book]);
  expect(load.files[1].sha256).toBe(createHash('sha256').update(readFileSync(loans)).digest('hex'));
});

describeWithSamples('real asset data', () => {
  it('rolls forward within each month, and from each month to the next', async () => {
    const bytes = readFileSync(samplePath('abs-ee/auto-loan-rows-2017.csv'));
    const [reading] = await readFile({ name: 'rows', bytes }, { today: '2026-12-21' });
    expect(reading?.rows).toEqual({ read: 418 - 24, skipped: 24, refused: 0 });
    const reports =
      reading?.events.flatMap(({ type, data }) => (type === 'performance.reported' ? [data] : [])) ?? [];
    expect(new Set(reports.map(({ subjectId }) => subjectId)).size).toBe(8);
    reports.forEach((report, index) => {
      const {
        openingBalance = 0,
        purchases = 0,
        principalCollected = 0,
        defaults = 0,
        removals = 0,
      } = report;
      expect(openingBalance + purchases - principalCollected - defaults - removals).toBeCloseTo(
        report.poolBalance ?? NaN,
        1,
      );
      const before = reports[index - 1];
      if (before?.subjectId === report.subjectId)
        expect(openingBalance).toBeCloseTo(before.poolBalance ?? NaN, 1);
    });
  });
});

describeWithSamples('the N-MFP data set', () => {
  it('gives the events of the filings that its tables were cut from', async () => {
    const names = readdirSync(samplePath('n-mfp')).filter((name) => name.endsWith('.xml'));
    const filings = names.map((name) => readFileSync(samplePath(`n-mfp/${name}`), 'utf8'));
    const readings = await readAll(dataSetOf(textsOf(await tablesOf(filings))));
    const own = await Promise.all(filings.map((filing) => read(filing)));
    expect(own.map(({ events }) => events.length > 0)).toEqual([true, true, true, true]);
    expect(readings.toSorted((a, b) => a.file.localeCompare(b.file)).map(({ events }) => events)).toEqual(
      own.map(({ events }) => events),
    );
  });
});

const holdingsOf = (fund: string, ...serials: number[]) =>
  [
    'fund_id,as_of,issuer,lei,rating,market_value,maturity_date',
    ...serials.map((serial) => `${fund},2026-11-30,Issuer ${serial},${leiOf(serial)},AA,1000,2027-03-31`),
    '',
  ].join('\n');
const ENTITIES = goldenCopyOf([
  entity(1, 'Issuer 1 Ltd'),
  entity(2, 'Issuer 2 Ltd'),
  entity(3, 'Pine Group'),
  entity(4, 'Oak Group'),
]);
const LINKS = goldenCopyOf([link(1, 3), link(2, 4)]);
const familiesIn = ({ exposures }: Assessment) => exposures.flatMap(({ family }) => family ?? []).sort();

it('scores with the golden copy, though it is named before the holdings', async () => {
  const files = Object.entries({ 'lei2.csv': ENTITIES, 'rr.csv': LINKS, 'f.csv': holdingsOf('F1', 1) }).map(
    ([name, text]) => fileWith(name, text),
  );
  const [assessment] = await notchwatchJson(['score', ...files, '--methodology', 'jcr-fund']);
  expect(familiesIn(assessment)).toEqual(['Pine Group']);
});

it('keeps of the golden copy what the book needs, takes more on a later run, and can be undone', async () => {
  const book = await bookForTest();
  const load = (...texts: string[]) =>
    book.api.ingest(
      texts.map((text, at) => ({ name: `file ${at}`, read: async () => Buffer.from(text) })),
      { methodology: 'jcr-fund' },
      { wait: true },
    );
  const families = async (id: string) => familiesIn((await book.subject(id)).assessment);

  await load(holdingsOf('F1', 1));
  expect(await load(LINKS)).toMatchObject({ stored: 1, subjects: ['F1'] });
  expect(await families('F1')).toEqual([`LEI ${leiOf(3)}`]);
  expect(await load(ENTITIES)).toMatchObject({ stored: 2 });
  expect(await families('F1')).toEqual(['Pine Group']);

  await load(holdingsOf('F2', 2));
  const later = await load(ENTITIES, LINKS);
  expect(later).toMatchObject({ stored: 3, repeated: 3, subjects: ['F2'] });
  expect(await families('F2')).toEqual(['Oak Group']);

  // Last year's copy, loaded late, changes nothing.
  await load(
    goldenCopyOf([link(1, 4, undefined, { 'Registration.LastUpdateDate': '2025-01-01T00:00:00Z' })]),
  );
  await load('date,agency,issuer,rating\n2026-01-05,JCR,Pine Group,A\n2026-12-08,JCR,Pine Group,BB\n');
  expect(JSON.stringify(await book.api.list('/alerts', { subjectId: 'F1' }))).toContain('Pine Group');

  await book.api.send('POST', `/loads/${later.loadId}/undo`, { reason: 'A trial' }, { wait: true });
  expect([await families('F1'), await families('F2')]).toEqual([['Pine Group'], []]);
});

describeWithSamples('the real golden copy', () => {
  it('gives every entity, and every link that is not of a fund', async () => {
    const [entities = '', links = ''] = ['level1-entities', 'level2-relationships'].map((name) =>
      readFileSync(samplePath(`reference/gleif-${name}-2026-01-23.csv`), 'utf8'),
    );
    const leis = (entities + links).match(/^[0-9A-Z]{20}(?=,)/gm) ?? [];
    const readings = await readAll(entities, {
      goldenCopy: { leis, others: [{ name: 'links', bytes: Buffer.from(links) }] },
    });
    expect(readings.flatMap(({ problems }) => problems)).toEqual([]);
    expect(readings.map(({ events }) => events.length)).toEqual([
      8,
      links.match(/CONSOLIDATED_BY|BRANCH_OF/g)?.length,
    ]);
  });
});
