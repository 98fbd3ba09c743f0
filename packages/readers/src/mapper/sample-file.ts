import { field, PROBLEM_CODES } from '@notchwatch/events';
import { z } from 'zod';
import { Refusal } from '../findings.ts';
import { holdingsTable } from '../holdings/holdings-table.ts';
import { LIMITS } from '../limits.ts';
import { readFile } from '../read-file.ts';
import { isRefused, type Reading, type ReadOptions, type SourceFile } from '../reading.ts';
import { ordinaryMappings } from '../streams/formats.ts';
import { ROWS_SEARCHED } from '../table/find-header.ts';
import { headingsOf, match, type Header } from '../table/header.ts';
import { TABLE_KINDS } from '../table/kinds.ts';
import { mappingsFor } from '../table/mappings.ts';
import { nearestFirst } from '../table/read-sheets.ts';
import { likelyHeaderIndex, recogniseHeader, withContents } from '../table/recognise.ts';
import { lineOf, rowsBetween, textOf, type Sheet } from '../table/sheet.ts';
import { firstRecords } from './records.ts';

const ROWS_SHOWN = 8;
/** Enough for every rating or code in a column, and too few for its names or amounts. */
const MOST_VALUES = 60;
const LONGEST_CELL = 200;

export const sampleRequestSchema = z.object({
  part: field.text(2000).optional().describe("a file in an archive, by the name in the upload's receipt"),
  headerRow: z.coerce.number().int().min(1).optional().describe('found when absent'),
  table: z
    .enum(TABLE_KINDS.map(({ name }) => name))
    .optional()
    .describe('found when absent'),
});
export type SampleRequest = z.infer<typeof sampleRequestSchema>;

const gridSchema = z.object({
  sheets: z.array(z.string()),
  sheet: z.string().optional(),
  rows: z
    .array(z.object({ line: z.number(), cells: z.array(z.string()) }))
    .describe('up to the first under the header'),
  headerRow: z.number(),
  table: z.string(),
  missing: z.array(z.string()).describe('columns that the table needs; "a or b" for a choice'),
  columns: z.array(
    z.object({
      heading: z.string(),
      readAs: z.string().optional(),
      guessed: z.boolean().describe('it was told by its cells, and not by its heading'),
      values: z
        .array(z.object({ text: z.string(), rows: z.number() }))
        .describe('in order of first appearance'),
      moreValues: z.boolean(),
    }),
  ),
});

export const fileSampleSchema = z.object({
  grid: gridSchema.optional().describe('absent if the file is not a table'),
  mapping: z.string().optional().describe('the name of the one that applies'),
  refused: z.boolean(),
  rowsRead: z.number(),
  records: z
    .array(z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])))
    .describe('the first, as read'),
  problems: z.array(
    z.object({
      severity: z.enum(['error', 'warning']),
      code: z.enum(PROBLEM_CODES).optional(),
      message: z.string(),
      row: z.number().optional(),
      column: z.string().optional(),
    }),
  ),
});
export type FileSample = z.infer<typeof fileSampleSchema>;

/** A sheet that is over a limit has no header. The reading says why. */
function headerIn(sheet: Sheet, options: ReadOptions): Header | undefined {
  try {
    return recogniseHeader(sheet, ordinaryMappings(options));
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

/** The header at the row and of the kind that were asked for, and otherwise those that are likeliest. */
function chosenHeader(sheet: Sheet, found: Header | undefined, request: SampleRequest, options: ReadOptions) {
  const known = found && (found.mapping || found.positions.size > 1) ? found : undefined;
  const asked = rowsBetween(sheet, 0, ROWS_SEARCHED).findIndex(
    (_, at) => lineOf(sheet, at) === request.headerRow,
  );
  const index = asked >= 0 ? asked : (known?.index ?? Math.max(likelyHeaderIndex(sheet), 0));
  const kind = TABLE_KINDS.find(({ name }) => name === request.table) ?? known?.kind ?? holdingsTable;
  // Only a portfolio's mapping can name headings that are on two rows.
  const isJoined = known?.index === index && kind.isPortfolio;
  const texts = isJoined ? known.headings : (sheet.rows.at(index) ?? []).slice(0, LIMITS.columns).map(textOf);
  const mapping = mappingsFor(texts, ordinaryMappings(options)).find(({ table }) => table === kind.name);
  return withContents(sheet, match(headingsOf(texts), index, kind, mapping));
}

/** Every row is looked at, since a code that needs translating may be in the last. */
function columnsOf(sheet: Sheet, { headings, index, positions, ties, byContents, weightsOnly }: Header) {
  const tallies = headings.map(() => new Map<string, number>());
  for (let at = index + 1; at < sheet.rows.length; at++) {
    const cells = sheet.rows.at(at) ?? [];
    tallies.forEach((tally, position) => {
      const text = tally.size > MOST_VALUES ? '' : textOf(cells[position]).slice(0, LONGEST_CELL);
      if (text) tally.set(text, (tally.get(text) ?? 0) + 1);
    });
  }
  // Where two headings fit one column equally well, a person must choose.
  const readAs = headings.map(
    (_, position) => [...positions].find(([name, at]) => at.includes(position) && !ties.has(name))?.[0],
  );
  const guesses = new Set([...(byContents ?? []), ...(weightsOnly ? ['market_value'] : [])]);
  return tallies.map((tally, position) => ({
    heading: headings[position] ?? '',
    readAs: readAs[position],
    guessed: guesses.has(readAs[position] ?? ''),
    values: [...tally].slice(0, MOST_VALUES).map(([text, rows]) => ({ text, rows })),
    moreValues: tally.size > MOST_VALUES,
  }));
}

function gridOf(sheets: readonly Sheet[], request: SampleRequest, options: ReadOptions): FileSample['grid'] {
  const tried = sheets.map((sheet) => ({ sheet, header: headerIn(sheet, options) }));
  const chosen =
    tried.find(({ sheet }) => sheet.name !== undefined && sheet.name === options.sheet) ??
    nearestFirst(tried)[0];
  if (!chosen) return undefined;
  const { sheet, header: found } = chosen;
  const header = chosenHeader(sheet, found, request, options);
  return {
    sheets: sheets.flatMap(({ name }) => name ?? []),
    sheet: sheet.name,
    rows: rowsBetween(sheet, 0, header.index + ROWS_SHOWN).map((cells, at) => ({
      line: lineOf(sheet, at),
      cells: cells.slice(0, LIMITS.columns).map((cell) => textOf(cell).slice(0, LONGEST_CELL)),
    })),
    headerRow: lineOf(sheet, header.index),
    table: header.kind.name,
    missing: [...header.missing, ...header.ties.keys()],
    columns: columnsOf(sheet, header),
  };
}

/** A table's first rows and its columns, and what comes of reading it with these options. */
export async function sampleFile(
  file: SourceFile,
  request: SampleRequest,
  options: ReadOptions,
): Promise<FileSample> {
  const { part = file.name } = request;
  let table: { name: string; sheets: readonly Sheet[] } | undefined;
  const readings = await readFile(file, {
    ...options,
    // A table of investors or liquidity is read by itself here, with no report to join.
    annexes: 'keep',
    onSheets(name, sheets) {
      if (part === name || part.startsWith(`${name} [`)) table = { name, sheets };
    },
  });
  const grid = table && gridOf(table.sheets, request, options);
  const named = (name: string): Reading | undefined => readings.find((one) => one.file === name);
  const reading = named(`${table?.name} [${grid?.sheet}]`) ?? named(table?.name ?? part) ?? readings[0];
  return {
    grid,
    mapping: reading?.layout.mapping,
    refused: !reading || isRefused(reading),
    rowsRead: reading?.rows.read ?? 0,
    records: firstRecords(reading?.events ?? [], ROWS_SHOWN),
    problems: reading?.problems ?? [],
  };
}
