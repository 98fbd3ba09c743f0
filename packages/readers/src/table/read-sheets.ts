import { subjectIdOf, traitsOf } from '@notchwatch/events';
import { autoLoanSheetReader } from '../abs-ee/read-abs-ee.ts';
import { Findings, listSome, quote, readWith, Refusal } from '../findings.ts';
import type { Reading, ReadOptions } from '../reading.ts';
import { ordinaryMappings } from '../streams/formats.ts';
import { nameInIndex } from './file-names.ts';
import { findHeader, ROWS_SEARCHED } from './find-header.ts';
import { fits, meritOf, type Header } from './header.ts';
import { unrecognised } from './header-refusals.ts';
import { TABLE_KINDS } from './kinds.ts';
import { readTables } from './read-table.ts';
import { recogniseHeader } from './recognise.ts';
import { filledCells, rowsBetween, type Sheet } from './sheet.ts';
import type { WorkbookSheet } from './workbook.ts';

export async function readTextTable(text: string, options: ReadOptions, findings: Findings): Promise<void> {
  const { readDelimited, SEPARATOR_NAMES } = await import('./delimited.ts');
  const sheet = readDelimited(text);
  options.onSheets?.(findings.file, [sheet]);
  findings.layout.separator = SEPARATOR_NAMES[sheet.separator ?? ''] ?? '';
  const header = recogniseHeader(sheet, ordinaryMappings(options));
  if (fits(header)) return readTables(header, options, findings, { file: findings.file, sheet });
  const [fault] = sheet.faults ?? [];
  throw fault && !header
    ? new Refusal('malformed', fault[1], { row: sheet.lines?.[fault[0]] })
    : unrecognised(sheet, header, ordinaryMappings(options));
}

function chosenSheets(sheets: readonly WorkbookSheet[], wanted: string | undefined): WorkbookSheet[] {
  if (wanted === undefined) return sheets.filter(({ hidden }) => !hidden);
  const chosen = sheets.filter(({ name }) => name.trim().toLowerCase() === wanted.toLowerCase());
  if (chosen.length > 0) return chosen;
  throw new Refusal(
    'bad-option',
    `has no sheet ${quote(wanted)}; give --sheet one of ${listSome(
      sheets.map(({ name }) => quote(name)),
      30,
    )}`,
  );
}

const widthOf = (sheet: Sheet): number =>
  Math.max(0, ...rowsBetween(sheet, 0, ROWS_SEARCHED).map((cells) => filledCells(cells).length));

/** The likeliest to hold a table first. Where no heading is known, a sheet of notes is narrower than one of rows. */
export const nearestFirst = <Tried extends { sheet: Sheet; header: Header | undefined }>(
  tried: readonly Tried[],
): Tried[] =>
  tried.toSorted((a, b) => meritOf(b.header) - meritOf(a.header) || widthOf(b.sheet) - widthOf(a.sheet));

/** Two sheets that report on one subject and date would replace each other. */
function refuseRivals(readings: readonly Reading[]): void {
  const sheetOf = new Map<string, string>();
  for (const { events, layout } of readings) {
    const sheet = layout.sheet ?? '';
    for (const event of events.filter(({ type }) => traitsOf(type).snapshot)) {
      const key = `${event.type} ${subjectIdOf(event)} ${event.effectiveDate}`;
      const rival = sheetOf.get(key) ?? sheet;
      if (rival !== sheet) {
        throw new Refusal(
          'ambiguous',
          `the sheets ${quote(rival)} and ${quote(sheet)} both report on ${subjectIdOf(event)} for ${event.effectiveDate}; choose one with --sheet`,
        );
      }
      sheetOf.set(key, sheet);
    }
  }
}

/** One reading for each sheet that holds a table we know. */
export async function readWorkbookTables(
  file: string,
  source: Uint8Array | string,
  options: ReadOptions,
): Promise<Reading[]> {
  const { readWorkbook } = await import('./workbook.ts');
  const sheets = readWorkbook(source);
  options.onSheets?.(file, chosenSheets(sheets, undefined));
  const readLoans = autoLoanSheetReader(chosenSheets(sheets, options.sheet), options);
  if (readLoans) {
    const findings = new Findings(file);
    return readWith(findings, () => readLoans(findings));
  }
  const mappings = ordinaryMappings(options);
  const tried = chosenSheets(sheets, options.sheet).map((sheet) => ({
    sheet,
    header: recogniseHeader(sheet, mappings),
  }));
  const fitting = tried.flatMap(({ sheet, header }) => (fits(header) ? [{ sheet, header }] : []));
  // Beside a sheet of values, one of weights alone is a summary.
  const hasValues = fitting.some(({ header }) => header.kind.isPortfolio && !header.weightsOnly);
  const summaries = fitting.filter(({ header }) => hasValues && header.weightsOnly);
  const tables = fitting.filter((table) => !summaries.includes(table));
  const severalFunds = tables.filter(({ header }) => header.kind.isPortfolio).length > 1;
  if (tables.length === 0) {
    const [nearest] = nearestFirst(tried);
    if (!nearest) throw new Refusal('no-data', 'has no visible sheet; name one with --sheet');
    const { code, message, place } = unrecognised(nearest.sheet, nearest.header, mappings);
    throw new Refusal(code, `the sheet ${quote(nearest.sheet.name)} ${message}`, place);
  }

  const unread = sheets.filter((sheet) => !tables.some((table) => table.sheet === sheet));
  const nearMisses = tried.filter(
    ({ header }) => !fits(header) && meritOf(header) >= (header?.kind.annex ? 2 : 4),
  );
  const passedOver = unread.filter((sheet) => {
    const header =
      options.sheet === undefined || sheet.hidden ? undefined : findHeader(sheet, TABLE_KINDS, mappings);
    return fits(header) && header.kind.annex;
  });
  const readings: Reading[] = [];
  for (const { sheet, header } of tables) {
    const findings = new Findings(tables.length > 1 ? `${file} [${sheet.name}]` : file);
    findings.layout.sheet = sheet.name;
    if (unread.length > 0)
      findings.layout['unread sheets'] = listSome(
        unread.map(({ name }) => name),
        30,
      );
    for (const miss of readings.length === 0 ? nearMisses : [])
      findings.warn(
        `the sheet ${quote(miss.sheet.name)} is not read: it ${unrecognised(miss.sheet, miss.header, mappings).message}`,
      );
    for (const summary of readings.length === 0 ? summaries : [])
      findings.warn(
        `the sheet ${quote(summary.sheet.name)} has weights and no values, and is not read; to read it, give --sheet`,
      );
    for (const { name } of passedOver)
      findings.warn(
        `the sheet ${quote(name)} adds to a holdings report, but is not read, since --sheet names another`,
      );
    const sheetSubject =
      severalFunds && header.kind.isPortfolio
        ? (nameInIndex(unread.slice(0, 3), sheet.name) ?? sheet.name.trim())
        : undefined;
    readings.push(
      ...(await readWith(findings, () =>
        readTables(header, options, findings, { file, sheet, sheetSubject }),
      )),
    );
  }
  refuseRivals(readings);
  return readings;
}
