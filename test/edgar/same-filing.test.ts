import { afterAll, expect, test } from 'vitest';
import { dataSetOf, tablesOf, textsOf } from '../../packages/readers/src/n-mfp-data-set/testing.ts';
import { nMfp, nMfpSecurity, tags } from '../../packages/readers/src/testing.ts';
import { openBook } from '../support/pipeline.ts';

const book = await openBook('2026-12-28');
afterAll(() => book.stop());

const PRICED = {
  stablePricePerShare: 1,
  dailyNetAssetValuePerShareSeries: tags({
    dailyNetAssetValuePerShareSeries: 0.988,
    dailyNetAssetValuePerShareDateSeries: '2026-11-30',
  }),
};
const NO_PRICES = { DLYNETASSETVALUEPERSHARS: undefined };

function filing(seriesId: string, type: string, signed: string, rating?: string, more = {}): string {
  const ratings = rating ? { assigningNRSRORating: tags({ nameOfNRSRO: "Moody's", rating }) } : {};
  return nMfp({
    type,
    signed,
    general: { seriesId },
    series: PRICED,
    body: nMfpSecurity({ ...ratings, ...more }),
  });
}

/** Each filing with the day on which it was filed. */
async function zipOf(filings: [xml: string, filedOn: string][], without = {}): Promise<Uint8Array> {
  const tables = await tablesOf(filings.map(([xml]) => xml));
  filings.forEach(([, FILING_DATE], at) => Object.assign(tables.SUBMISSION[at + 1], { FILING_DATE }));
  return dataSetOf({ ...textsOf(tables), ...without });
}

const load = (...files: (string | Uint8Array)[]) =>
  book.pipeline.ingestion.files(
    files.map((file, at) => ({ name: `file${at}`, read: async () => Buffer.from(file) })),
    {},
    { wait: true },
  );
const codesOf = ({ files }: Awaited<ReturnType<typeof load>>) =>
  files.flatMap(({ problems }) => problems.map(({ code }) => code));

const inForce = async (id: string) =>
  (
    await book.pipeline.database.query(
      `SELECT revision, data FROM events WHERE subject_id = $1 AND type = 'holdings.reported' ORDER BY revision DESC, sequence DESC`,
      [id],
    )
  )[0];
const rated = (rating: string) => [{ ratings: [{ rating }] }, {}];

test.each([
  ['S000001111', 'N-MFP3', 'XML', 0],
  ['S000002222', 'N-MFP3', 'zip', 0],
  ['S000003333', 'N-MFP3/A', 'XML', 20261209],
  ['S000004444', 'N-MFP3/A', 'zip', 20261209],
])('%s: the XML of an %s stands over a poorer zip, with the %s first', async (id, type, first, revision) => {
  const xml = filing(id, type, '2026-12-07', 'P-1');
  const zip = await zipOf([[xml, '2026-12-09']], NO_PRICES);
  for (const file of first === 'XML' ? [xml, zip] : [zip, xml])
    expect(codesOf(await load(file))).toEqual(file === zip ? ['missing-column'] : []);
  expect(await inForce(id)).toMatchObject({ revision, data: { marketNav: 0.988 } });
  expect(JSON.stringify(await book.alerts({ subjectId: id }))).toContain('market NAV is 0.9880');
  const again = await load(zip, xml);
  expect([again.stored, again.notInForce, codesOf(again)]).toEqual([0, 0, ['missing-column']]);
});

test('in a zip the amendment filed last stands, though the XML of one signed later follows', async () => {
  const id = 'S000005555';
  const [earlier, later] = [
    filing(id, 'N-MFP3/A', '2026-12-15', 'P-2'),
    filing(id, 'N-MFP3/A', '2026-12-06', 'NP'),
  ];
  expect(codesOf(await load(earlier, later))).toEqual(['doubtful']);
  await load(
    await zipOf(
      [
        [later, '2026-12-24'],
        [earlier, '2026-12-15'],
      ],
      NO_PRICES,
    ),
  );
  await load(earlier);
  expect(await inForce(id)).toMatchObject({
    revision: 20261224,
    data: { marketNav: 0.988, holdings: rated('NP') },
  });
});

test('an amendment that only takes a rating away is no copy of the one before', async () => {
  const id = 'S000006666';
  const [earlier, later] = [
    filing(id, 'N-MFP3/A', '2026-12-07', 'P-1'),
    filing(id, 'N-MFP3/A', '2026-12-07'),
  ];
  await load(earlier);
  await load(await zipOf([[later, '2026-12-24']]));
  await load(earlier);
  expect(JSON.stringify(await inForce(id))).not.toContain('P-1');
});

test('a report in an archive is measured by its rows', async () => {
  const id = 'S000007777';
  const zip = (value: number) =>
    zipOf([
      [filing(id, 'N-MFP3', '2026-12-07', 'P-1', { includingValueOfAnySponsorSupport: value }), '2026-12-07'],
    ]);
  expect(codesOf(await load(await zip(900), await zip(901)))).toEqual([]);
  // With 100 of cash in each.
  expect(JSON.stringify(await load(await zip(400)))).toContain(
    "has 500 in 2 rows, which is 50% of the first's 1,001",
  );
});
