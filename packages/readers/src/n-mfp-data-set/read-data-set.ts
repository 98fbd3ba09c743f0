import { compareText } from '@notchwatch/events';
import type { ZipEntry } from '../archives/zip.ts';
import { figure, Findings, listSome, quote, readWith, Refusal } from '../findings.ts';
import { LIMITS } from '../limits.ts';
import { emitNMfp } from '../n-mfp/read-n-mfp.ts';
import { holdingOf } from '../n-mfp/securities.ts';
import type { Reading, ReadOptions } from '../reading.ts';
import { tooLarge } from '../streams/content.ts';
import { openTable, type Fields } from '../streams/layout.ts';
import { openText } from '../streams/text.ts';
import { child, flagIn, textIn, XmlValues } from '../xml/tree.ts';
import { JoinedFiling } from './join.ts';
import { ACCESSION, elementsOf, layoutOf, TABLES, type DataTable } from './tables.ts';

/** A month has about 400 filings and 50,000 securities. These allow a year in one file. */
const [MOST_FILINGS, MOST_KEPT_ROWS] = [10_000, 2_000_000];

const tableIn = ({ name }: ZipEntry): string | undefined =>
  /(?:^|\/)NMFP_(\w+)\.(?:tsv|csv|txt)$/i.exec(name)?.[1]?.toUpperCase();

export const isDataSet = (entries: readonly ZipEntry[]): boolean =>
  entries.some((entry) => Object.values(TABLES).some(({ name }) => name === tableIn(entry)));

type Add = (filing: JoinedFiling, row: Fields<string>, table: DataTable) => void;

const ofSeries =
  (name: string): Add =>
  (filing, row, table) =>
    filing.addToSeries(name, table, row);
const ofSecurity =
  (name: string): Add =>
  (filing, row, table) =>
    filing.addToSecurity(name, table, row);

/** Each table after those that it refers to. */
const JOINS: readonly (readonly [DataTable, Add])[] = [
  [TABLES.series, (filing, row) => filing.addSeries(row)],
  [TABLES.securities, (filing, row) => filing.addSecurity(row)],
  [TABLES.guarantors, ofSecurity('guarantor')],
  [TABLES.demandFeatures, ofSecurity('demandFeature')],
  [TABLES.enhancements, ofSecurity('enhancementProvider')],
  [TABLES.ratings, (filing, row) => filing.addRating(row)],
  [TABLES.collateral, (filing, row) => filing.addCollateral(row)],
  [TABLES.liquidity, ofSeries('liquidAssetsDetails')],
  [TABLES.prices, ofSeries('dailyNetAssetValuePerShareSeries')],
  [TABLES.fees, ofSeries('liquidityFeeReportingPeriod')],
  [
    TABLES.masters,
    (filing, row, table) => {
      if (!/^feeder/i.test(row.get('FUND_TYPE') ?? '')) filing.addToSeries('masterFeederFund', table, row);
    },
  ],
  [TABLES.classes, (filing, row) => filing.addClass(row)],
  [TABLES.holders, (filing, row) => filing.addHolder(row)],
];

/** Without one of these, every fund would be misread or would look better than it is. */
const NEEDED: readonly DataTable[] = [TABLES.submission, TABLES.series, TABLES.securities, TABLES.collateral];

/** Joins the tables, and says which of them are there. */
async function joinFilings(entries: readonly ZipEntry[], options: ReadOptions, findings: Findings) {
  const filings = new Map<string, JoinedFiling>();
  const present = new Set<DataTable>();
  let kept = 0;
  let lacksColumns = false;

  async function read(table: DataTable, take: (row: Fields<string>) => void): Promise<void> {
    const file = `NMFP_${table.name}.tsv`;
    const [entry, again] = entries.filter((one) => tableIn(one) === table.name);
    if (again) throw new Refusal('ambiguous', `holds ${file} twice; load one data set at a time`);
    if (!entry && NEEDED.includes(table)) throw new Refusal('missing-column', `has no table ${file}`);
    if (!entry) return;
    try {
      const open = openTable(
        layoutOf(table),
        await openText(entry.stream, options.encoding),
        options.mappings,
      );
      if (!open) throw new Refusal('missing-column', `has no column ${ACCESSION}`);
      open.require(...table.keys, ...Object.keys(table.needed));
      const hasWeekly = [...filings.values()].some(({ general }) =>
        /^N-MFP[12]/.test(textIn(general, 'submissionType') ?? ''),
      );
      const missing = Object.keys({ ...table.wanted, ...(hasWeekly && table.weekly) }).filter(
        (column) => !open.has(column),
      );
      if (missing.length > 0) findings.warn(`${file} ${open.lacking(missing)}`, { code: 'missing-column' });
      lacksColumns ||= missing.length > 0;
      await open.each(findings, (row) => {
        if (table !== TABLES.collateral && ++kept > MOST_KEPT_ROWS)
          throw new Refusal(
            'over-limit',
            `takes the data set past ${figure(MOST_KEPT_ROWS)} rows, the limit`,
          );
        take(row);
      });
      present.add(table);
    } catch (error) {
      throw error instanceof Refusal
        ? new Refusal(error.code, `${file} ${error.message}`, error.place)
        : error;
    }
  }

  await read(TABLES.submission, (row) => {
    const accession = row.get(ACCESSION) ?? '';
    if (filings.has(accession))
      throw new Refusal('ambiguous', `lists ${quote(accession)} twice`, { row: row.line });
    if (filings.set(accession, new JoinedFiling(row)).size > MOST_FILINGS)
      throw new Refusal('over-limit', `has more than ${figure(MOST_FILINGS)} filings, the limit`);
  });
  for (const [table, add] of JOINS) {
    await read(table, (row) => {
      const filing = filings.get(row.get(ACCESSION) ?? '');
      if (filing) return add(filing, row, table);
      const message = `has a row of ${quote(row.get(ACCESSION) ?? '')}, which NMFP_SUBMISSION.tsv lacks; that table may be cut off`;
      throw new Refusal('malformed', message, { row: row.line });
    });
  }
  // A month in which no fund charged a fee may have no table of fees, and each fund's flag says whether it did.
  const absent = JOINS.flatMap(([table]) =>
    present.has(table) || table === TABLES.fees ? [] : `NMFP_${table.name}.tsv`,
  );
  if (absent.length > 0)
    findings.warn(`has no table ${listSome(absent)}, so its reports say less than the filings do`, {
      code: 'missing-column',
    });
  // With no list of holders, a fund must not pass for one that has no large holder.
  if (!present.has(TABLES.holders)) for (const filing of filings.values()) filing.classes = [];
  return { filings, hasFees: present.has(TABLES.fees), incomplete: lacksColumns || absent.length > 0 };
}

interface Coverage {
  readonly hasFees: boolean;
  readonly incomplete: boolean;
}

function readFiling(
  accession: string,
  filing: JoinedFiling,
  { hasFees, incomplete }: Coverage,
  options: ReadOptions,
  findings: Findings,
): void {
  const { general, series, faults } = filing;
  const submissionType = textIn(general, 'submissionType') ?? '';
  findings.format = /^N-MFP[123]/.exec(submissionType)?.[0].toLowerCase() ?? 'unknown';
  if (findings.format === 'unknown')
    throw new Refusal('unknown-format', `is of the form ${quote(submissionType)}, which cannot be read`);
  if (!series) throw new Refusal('no-data', 'has no row in NMFP_SERIESLEVELINFO.tsv');
  const values = new XmlValues(findings);
  // The options stand in for what one filing lacks, and would give many funds one id or date.
  values.require(general, 'seriesId');
  values.require(general, 'reportDate');
  for (const { message, ...place } of faults) findings.error(message, place);
  const schedule = filing.schedule();
  findings.rows.seen = schedule.length;

  const flag = textIn(series, 'liquidityFeeFundApplyFlag');
  const lacksFees =
    flagIn(series, 'liquidityFeeFundApplyFlag') && !child(series, 'liquidityFeeReportingPeriod');
  const message =
    'The fund applied a liquidity fee, which NMFP_LIQUIDITYFEEREPORTINGPER.tsv does not give. Load its own filing.';
  emitNMfp(
    {
      submission: {
        type: submissionType,
        signed: values.date(general, 'signatureDate'),
        filedOn: values.date(general, 'filingDate'),
        inDataSet: accession,
      },
      incomplete,
      general,
      series,
      classes: filing.classes,
      holdings: schedule.map((security) => holdingOf(security, values)),
      lines: schedule.map(({ line }) => line),
      feesUnknown: lacksFees || (findings.format === 'n-mfp3' && !hasFees && flag === undefined),
      doubts: lacksFees ? [{ code: 'fee-not-given', message }] : [],
    },
    values,
    options,
    findings,
  );
}

/** A fault is found under its element's name, and is told under its table's and column's. */
const COLUMNS = new Map(
  Object.values<DataTable>(TABLES)
    .toReversed()
    .flatMap((table) =>
      elementsOf(table).map(([column, name]) => [name, `${table.name}.${column}`] as const),
    ),
);

/** The SEC's monthly N-MFP data set: a reading for each filing, as its own XML would give. The first has the set's warnings. */
export async function readDataSet(
  entries: readonly ZipEntry[],
  options: ReadOptions,
  whole: Findings,
): Promise<Reading[]> {
  whole.format = 'n-mfp-data-set';
  if (entries.reduce((sum, { size }) => sum + size, 0) > LIMITS.secDataBytes)
    throw tooLarge(LIMITS.secDataBytes);
  const { filings, ...coverage } = await joinFilings(entries, options, whole);
  const readings: Reading[] = [];
  // Of two filings that are otherwise equal the later arrival stands, so they go in the order of filing.
  const dates = new XmlValues(new Findings(whole.file));
  const filedOn = ([accession, { general }]: [string, JoinedFiling]) =>
    `${dates.date(general, 'filingDate')} ${accession}`;
  for (const [accession, filing] of [...filings].sort((a, b) => compareText(filedOn(a), filedOn(b)))) {
    const findings = new Findings(`${whole.file}/${accession}`);
    findings.layout['data set'] = 'N-MFP';
    const type = textIn(filing.general, 'submissionType') ?? '';
    if (type.startsWith('NT '))
      whole.warn(`${accession} is a notice of late filing (${type}), with no report`);
    else
      readings.push(
        ...(await readWith(findings, () => readFiling(accession, filing, coverage, options, findings))),
      );
  }
  if (readings.length === 0) throw new Refusal('no-data', 'lists no filings');
  return readings.map((reading, at) => ({
    ...reading,
    problems: [
      ...(at === 0 ? whole.toReading().problems : []),
      ...reading.problems.map((problem) => ({
        ...problem,
        column: COLUMNS.get(problem.column ?? '') ?? problem.column,
      })),
    ],
  }));
}
