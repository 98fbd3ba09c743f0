import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readFile, type SourceFile } from '@notchwatch/readers';
import { scoreEvents } from '@notchwatch/workflow/offline';
import { expect, it } from 'vitest';
import { nMfp, nMfpSecurity, tags } from '../packages/readers/src/testing.ts';
import { fileWith, newFolder, notchwatch, notchwatchJson, ROOT } from './support/cli.ts';

const TODAY = '2026-12-21';
const folderOf = (name: string) => join(ROOT, 'test/cases/files', name);

async function score(files: readonly SourceFile[], methodology: string) {
  const options = { today: TODAY, methodology, namesAfterFile: true };
  const readings = (await Promise.all(files.map((file) => readFile(file, options)))).flat();
  const problems = readings.flatMap((reading) => reading.problems);
  expect(problems.filter(({ severity }) => severity === 'error')).toEqual([]);
  const events = readings.flatMap((reading) => reading.events);
  return {
    assessments: scoreEvents(events, TODAY, { methodology }),
    warnings: problems.map(({ message }) => message),
  };
}

const scoreCase = (name: string, methodology = 'jcr-fund') =>
  score(
    readdirSync(folderOf(name))
      .filter((file) => file.endsWith('.csv'))
      .map((file) => ({ name: file, bytes: readFileSync(join(folderOf(name), file)) })),
    methodology,
  );

// JCR's Table 1: AA is 0.328, BBB 2.153 and BB 18.246.
const A_QUARTER_IN_BBB = { metrics: { score: expect.closeTo(0.75 * 0.328 + 0.25 * 2.153) } };

it.each([
  ['cost-is-not-value', 'S', [/"Amortized Cost" is passed over/]],
  ['no-fund-column', '1', [/"1" is taken from the file's name/]],
  ['old-and-new-rating', 'S', []],
  ['second-table', 'S', []],
  ['senior-preferred', 'S', []],
])('%s', async (name, subjectId, warnings) => {
  expect(await scoreCase(name)).toMatchObject({
    assessments: [{ subjectId, ...A_QUARTER_IN_BBB }],
    warnings: warnings.map((warning) => expect.stringMatching(warning)),
  });
});

it('stacked-funds', async () => {
  expect((await scoreCase('stacked-funds')).assessments).toMatchObject([
    { subjectId: 'Alder Bond Fund', ...A_QUARTER_IN_BBB },
    { subjectId: 'Birch Income Fund', metrics: { score: 18.246 } },
  ]);
});

it('nothing-rated', async () => {
  expect((await scoreCase('nothing-rated')).assessments).toMatchObject([
    { status: 'insufficient-data', outcome: null, missing: [expect.stringMatching(/^Ratings are missing/)] },
  ]);
});

it('default-column', async () => {
  // 40 of the 400 loans have defaulted, and the other nine tenths need the clean pool's 10%.
  expect((await scoreCase('default-column', 'ri-sme-cdo')).assessments).toMatchObject([
    { metrics: { requiredEnhancement: { AAA: expect.closeTo(0.1 + 0.9 * 0.1) } } },
  ]);
});

const filings = (...texts: string[]) =>
  texts.map((text) => ({ name: 'filing.xml', bytes: Buffer.from(text) }));
const TREASURY = nMfpSecurity({ nameOfIssuer: 'US Treasury', investmentCategory: 'U.S. Treasury Debt' });

it('lets an amendment take back a fee, in either order', async () => {
  const liquidityFeeReportingPeriod = tags({
    liquidityFeeApplyDate: '2026-11-12',
    liquidityFeeTypeForReportingPeriod: 'Discretionary liquidity fee under rule 2a-7(c)(2)(ii)',
  });
  const withFee = { body: TREASURY, series: { liquidityFeeReportingPeriod } };
  const calledFor = async (...texts: string[]) =>
    (await score(filings(...texts), 'moodys-mmf')).assessments[0]?.recommendation?.rating ?? 'nothing';
  const [original, amended] = [nMfp(withFee), nMfp({ body: TREASURY, type: 'N-MFP3/A' })];
  expect(await calledFor(original)).toBe('B-mf');
  expect([await calledFor(original, amended), await calledFor(amended, original)]).toEqual([
    'nothing',
    'nothing',
  ]);
  expect(await calledFor(original, nMfp({ ...withFee, type: 'N-MFP3/A' }))).toBe('B-mf');
});

it("names a feeder fund's master", async () => {
  const feeder = nMfp({
    body: nMfpSecurity({ nameOfIssuer: 'Master shares', investmentCategory: 'Investment Company' }),
    series: {
      feederFundFlag: 'Y',
      masterFeederFund: tags({ name: 'Quay Master Portfolio', seriesId: 'S000000009' }),
    },
  });
  const [assessment] = (await score(filings(feeder), 'moodys-mmf')).assessments;
  expect(assessment?.status).toBe('insufficient-data');
  expect(assessment?.missing?.join(' ')).toContain('Quay Master Portfolio, S000000009');
  expect(assessment?.missing?.join(' ')).toMatch(
    /Supply one of these.*a rating change with the agency analyst/,
  );

  const rating = 'date,agency,issuer,rating\n2026-11-01,analyst,Master shares,Aa1\n';
  const [rated] = (await score(filings(feeder, rating), 'moodys-mmf')).assessments;
  expect(rated).toMatchObject({ status: 'scored', metrics: { unratedShare: 0 } });
});

it("keeps a saved mapping's translations", async () => {
  const mapping = {
    name: 'w',
    table: 'loan-tape',
    columns: { status: 'St' },
    values: { status: { W3: 'defaulted' } },
  };
  const file = fileWith('mapping.json', JSON.stringify(mapping));
  expect(await notchwatchJson(['mappings', '--save', file, '--data-dir', newFolder()])).toEqual([mapping]);
});

it('writes templates, and never over a file', async () => {
  const args = ['templates', 'holdings', '--out', newFolder()];
  expect((await notchwatchJson(args)).files).toHaveLength(4);
  expect(await notchwatch(args)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('exists already'),
  });
});
