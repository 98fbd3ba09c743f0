import { printable } from '@notchwatch/events';
import { Zip, ZipDeflate } from 'fflate';
import { FORMULA } from '../csv.ts';
import type { Cell, Sheet, SheetColumn } from './sheet.ts';

// A workbook is written row by row, since a library that builds it whole would hold up the API for a long list.

const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;
const SPREADSHEET = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
export const XLSX_TYPE = `${SPREADSHEET}.sheet`;

const FORMATS = {
  date: 'yyyy\\-mm\\-dd',
  time: 'yyyy\\-mm\\-dd\\ hh:mm',
  share: '0.00####%',
  amount: '#,##0',
};
/** In the order of the workbook's styles. "quoted" text stays text even when the cell is edited. */
const STYLES = ['plain', 'heading', 'quoted', ...Object.keys(FORMATS)];
const FIRST_OWN_FORMAT = 164;

const styles = (): string => {
  const codes = Object.values(FORMATS);
  const style = (more: string, format = 0, font = 0) =>
    `<xf numFmtId="${format}" fontId="${font}" fillId="0" borderId="0" xfId="0" ${more}/>`;
  const font = (bold: string) => `<font>${bold}<sz val="11"/><name val="Calibri"/></font>`;
  return [
    `${XML}<styleSheet ${MAIN}><numFmts count="${codes.length}">`,
    ...codes.map((code, at) => `<numFmt numFmtId="${FIRST_OWN_FORMAT + at}" formatCode="${code}"/>`),
    `</numFmts><fonts count="2">${font('')}${font('<b/>')}</fonts>`,
    '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>',
    '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>',
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>',
    `<cellXfs count="${STYLES.length}">${style('')}${style('applyFont="1"', 0, 1)}${style('quotePrefix="1"')}`,
    ...codes.map((_, at) => style('applyNumberFormat="1"', FIRST_OWN_FORMAT + at)),
    '</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>',
  ].join('');
};

/** A reader takes _x001B_ for the character of that code, so its underscore is escaped too. */
const escaped = (text: string): string =>
  printable(text)
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/_(?=x[\da-f]{4}_)/gi, '_x005F_');

const LONGEST_TEXT = 32_767;
const MOMENT = /^\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d)?$/;
/** Excel counts a 29 February 1900, so its days agree with the calendar only from the day after. */
const FIRST_SOUND_DAY = 61;

/** Days since 30 December 1899. */
function serialOf(text: string): number | undefined {
  const time = MOMENT.test(text) ? Date.parse(text.includes(' ') ? `${text.replace(' ', 'T')}Z` : text) : NaN;
  const days = (time - Date.UTC(1899, 11, 30)) / 86_400_000;
  return days >= FIRST_SOUND_DAY ? days : undefined;
}

const lettersOf = (column: number): string =>
  (column < 26 ? '' : lettersOf(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));

function cellXml(cell: Cell, place: string, kind: SheetColumn['kind'] | 'heading'): string {
  if (cell === undefined || cell === '') return '';
  const opening = (style = 'plain') => `<c r="${place}" s="${STYLES.indexOf(style)}"`;
  const isMoment = kind === 'date' || kind === 'time';
  if (typeof cell === 'number') return `${opening(isMoment ? undefined : kind)}><v>${cell}</v></c>`;
  const serial = isMoment ? serialOf(cell) : undefined;
  if (serial !== undefined) return `${opening(cell.includes(' ') ? 'time' : 'date')}><v>${serial}</v></c>`;
  const text = cell.length > LONGEST_TEXT ? `${cell.slice(0, LONGEST_TEXT - 1)}…` : cell;
  const style = kind === 'heading' ? kind : FORMULA.test(printable(text)) ? 'quoted' : undefined;
  return `${opening(style)} t="inlineStr"><is><t xml:space="preserve">${escaped(text)}</t></is></c>`;
}

const ROWS_AT_ONCE = 500;

/** In characters, from the heading and the first rows. */
function widthOf({ rows }: Sheet, { heading }: SheetColumn, at: number): number {
  const lengths = rows
    .slice(0, ROWS_AT_ONCE)
    .map((cells) => cells[at] ?? '')
    .map((cell) =>
      typeof cell === 'number' ? Math.max(Math.round(cell).toLocaleString('en-US').length, 10) : cell.length,
    );
  return Math.min(Math.max(heading.length + 2, ...lengths) + 2, 70);
}

function* sheetXml(sheet: Sheet): Generator<string> {
  const { columns, rows } = sheet;
  const letters = columns.map((_, at) => lettersOf(at));
  const rowXml = (cells: readonly Cell[], row: number) =>
    `<row r="${row}">${cells.map((cell, at) => cellXml(cell, `${letters[at]}${row}`, row === 1 ? 'heading' : columns[at]?.kind)).join('')}</row>`;
  const widths = columns.map(
    (column, at) =>
      `<col min="${at + 1}" max="${at + 1}" width="${widthOf(sheet, column, at)}" customWidth="1"/>`,
  );
  yield `${XML}<worksheet ${MAIN}><sheetViews><sheetView workbookViewId="0">`;
  yield '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>';
  if (widths.length > 0) yield `<cols>${widths.join('')}</cols>`;
  yield `<sheetData>${rowXml(
    columns.map(({ heading }) => heading),
    1,
  )}`;
  for (let from = 0; from < rows.length; from += ROWS_AT_ONCE)
    yield rows
      .slice(from, from + ROWS_AT_ONCE)
      .map((cells, at) => rowXml(cells, from + at + 2))
      .join('');
  yield '</sheetData></worksheet>';
}

function partsOf(sheets: readonly Sheet[]): [path: string, xml: Iterable<string>][] {
  const paths = sheets.map((_, at) => `worksheets/sheet${at + 1}.xml`);
  const related = (targets: (readonly [string, string])[]) => [
    `${XML}<Relationships xmlns="${SCHEMAS}/package/2006/relationships">`,
    ...targets.map(
      ([type, target], at) =>
        `<Relationship Id="rId${at + 1}" Type="${RELATIONSHIPS}/${type}" Target="${target}"/>`,
    ),
    '</Relationships>',
  ];
  const parts = [...paths.map((path) => ['worksheet', path] as const), ['styles', 'styles.xml'] as const];
  const types = [
    `${XML}<Types xmlns="${SCHEMAS}/package/2006/content-types">`,
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
    '<Default Extension="xml" ContentType="application/xml"/>',
    ...[['sheet.main', 'workbook.xml'], ...parts].map(
      ([type, path]) => `<Override PartName="/xl/${path}" ContentType="${SPREADSHEET}.${type}+xml"/>`,
    ),
    '</Types>',
  ];
  const workbook = [
    `${XML}<workbook ${MAIN} xmlns:r="${RELATIONSHIPS}"><bookViews><workbookView/></bookViews><sheets>`,
    ...sheets.map(
      ({ name }, at) =>
        `<sheet name="${escaped(name.slice(0, 31))}" sheetId="${at + 1}" r:id="rId${at + 1}"/>`,
    ),
    '</sheets></workbook>',
  ];
  return [
    ['[Content_Types].xml', types],
    ['_rels/.rels', related([['officeDocument', 'xl/workbook.xml']])],
    ['xl/workbook.xml', workbook],
    ['xl/_rels/workbook.xml.rels', related(parts)],
    ['xl/styles.xml', [styles()]],
    ...sheets.map((sheet, at): [string, Iterable<string>] => [`xl/${paths[at]}`, sheetXml(sheet)]),
  ];
}

/** Numbers and dates are typed cells. Text is written as text, so it cannot become a formula. */
export function* xlsxOf(sheets: readonly Sheet[]): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    ready.push(bytes);
  });
  for (const [path, xml] of partsOf(sheets)) {
    const file = new ZipDeflate(path, { level: 3 });
    zip.add(file);
    for (const text of xml) {
      file.push(Buffer.from(text));
      yield Buffer.concat(ready.splice(0));
    }
    file.push(new Uint8Array(), true);
  }
  zip.end();
  yield Buffer.concat(ready);
}
