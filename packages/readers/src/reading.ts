import type { DomainEvent, HoldingsReport, IsoDate, Problem } from '@notchwatch/events';
import { field } from '@notchwatch/events';
import { z } from 'zod';
import type { Sheet } from './table/sheet.ts';

/** What a person can supply when a file lacks it or is ambiguous. Each is a CLI flag and an upload parameter. */
export const readOptionsSchema = z.object({
  subject: field.identifier.optional().describe('the subject, for a file that names none'),
  asOf: field.isoDate.optional().describe('the report date, for a file that has none'),
  methodology: field.identifier.optional().describe('the methodology, for subjects that nobody registered'),
  dateOrder: z.enum(['dmy', 'mdy']).optional().describe('how to read a date such as 03/04/2026'),
  decimal: z.enum(['point', 'comma']).optional().describe('how to read a number such as 1.234'),
  encoding: field.identifier.optional().describe('the text encoding, such as shift_jis'),
  sheet: field.name.optional().describe('the sheet of a workbook'),
});
export type FileOptions = z.infer<typeof readOptionsSchema>;

/** A saved reading of a layout that is not recognised by itself. */
export const columnMappingSchema = z.strictObject({
  name: field.identifier,
  /** The kind of table, such as "holdings". */
  table: field.identifier,
  /** Our column name to the file's heading. */
  columns: z.record(field.identifier, field.name),
  /** For each of our columns, the file's words to ours. An empty text empties the cell. */
  values: z.record(field.identifier, z.record(field.name, z.string().max(200))).optional(),
  /** Headings that are not read, although they would be recognised. */
  ignored: z.array(field.name).max(1000).optional(),
  /** For our columns, the value of each row that has none. */
  constants: z.record(field.identifier, field.text(200)).optional(),
  /** An option of the load goes before these. */
  dateOrder: readOptionsSchema.shape.dateOrder,
  decimal: readOptionsSchema.shape.decimal,
});
export type ColumnMapping = z.infer<typeof columnMappingSchema>;

export interface ReadOptions extends FileOptions {
  /** One applies when the file has all of its headings. */
  readonly mappings?: readonly ColumnMapping[];
  /** Lets a file that names no subject go by its own name. Not for storing, where a wrong name would stay. */
  readonly namesAfterFile?: boolean;
  /**
   * Tables of investors or liquidity from the load's other files, each joined to the report here that it belongs to.
   * With 'keep', a file that has only such tables is not refused, and its readings keep them.
   */
  readonly annexes?: readonly Annex[] | 'keep';
  /** Where links to filings lead, if not to the SEC. */
  readonly edgarUrl?: string;
  /** Without this, GLEIF's golden copy is only recognised. With it, it is read with the load's others, for these LEIs. */
  readonly goldenCopy?: { readonly others: readonly SourceFile[]; readonly leis: readonly string[] };
  /** Is shown the sheets of each text table or workbook, before they are read. */
  readonly onSheets?: (file: string, sheets: readonly Sheet[]) => void;
  /** Stands in for the date of facts that have none of their own, such as an obligor list. */
  readonly today: IsoDate;
}

/** A file that is left on disk until it is read, as it was when it was named. */
export interface DiskFile {
  readonly path: string;
  readonly length: number;
  readonly modified: number;
}

export interface SourceFile {
  readonly name: string;
  readonly bytes: Uint8Array | DiskFile;
}

/** A figure of ours beside the file's own. */
export interface Check {
  readonly label: string;
  readonly stated: number;
  readonly computed: number;
  readonly agrees: boolean;
}

export type ReportLists = Pick<
  HoldingsReport,
  'investors' | 'investorThreshold' | 'liquidityLines' | 'liquidity'
>;

/** Part of a holdings report that came in a table of its own. */
export interface Annex {
  /** The kind of table, such as "investors". */
  readonly table: string;
  readonly line: number;
  readonly subjectId?: string;
  readonly asOf?: IsoDate;
  readonly lists: ReportLists;
}

export interface JoinedAnnex {
  /** Its place among the options' annexes. */
  readonly index: number;
  readonly fault?: Pick<Problem, 'code' | 'message'>;
}

/** What tells one SEC filing from another of its fund and date. */
export interface FilingFacts {
  /** The form's XML does not give it. EDGAR's header and the data set do. */
  readonly filedOn: IsoDate | undefined;
  /** The revision that the form's XML has when it comes alone. */
  readonly signedRevision: number | undefined;
  /** Its accession number, if it was read from the data set. */
  readonly inDataSet?: string;
}

/** How one file was understood. */
export interface Reading {
  readonly file: string;
  /** Such as "n-mfp3" or "holdings"; "unknown" if none was recognised. */
  readonly format: string;
  /** Validated. Empty when the file is refused; a rating feed keeps its good rows beside its errors. */
  readonly events: DomainEvent[];
  /** Where each event starts in the file, by index, where that is known. */
  readonly eventRows?: readonly (number | undefined)[];
  /** Not yet joined to their reports. `readFile` leaves none, unless told to keep them. */
  readonly annexes?: readonly Annex[];
  /** What became of each of the options' annexes that this file has a report for. */
  readonly joined?: readonly JoinedAnnex[];
  /** The LEIs in its reports, where `events` have lost their rows. */
  readonly leis?: readonly string[];
  /** Set where its holdings report is an SEC filing's. */
  readonly filing?: FilingFacts;
  readonly problems: Problem[];
  readonly rows: { readonly read: number; readonly skipped: number; readonly refused: number };
  /** What was detected: encoding, separator, sheet, header row, and the heading taken for each column. */
  readonly layout: Readonly<Record<string, string>>;
  readonly checks: Check[];
}

/** Nothing of a refused file may be stored. */
export const isRefused = (reading: Reading): boolean =>
  reading.events.length === 0 && reading.problems.some(({ severity }) => severity === 'error');
