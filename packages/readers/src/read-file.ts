import { gunzip } from './archives/gzip.ts';
import { listZip, type ZipEntry } from './archives/zip.ts';
import { Findings, readWith, Refusal } from './findings.ts';
import { joinAnnexes } from './holdings/join-annexes.ts';
import { readJsonEvents } from './json/read-events.ts';
import { inMebibytes, LIMITS } from './limits.ts';
import type { Reading, ReadOptions, SourceFile } from './reading.ts';
import { readTextTable, readWorkbookTables } from './table/read-sheets.ts';
import { bufferOf, decodeText } from './text/decode.ts';
import { isEdgarSubmission, unwrapSubmission } from './xml/edgar-wrapper.ts';
import { readXml } from './xml/read-xml.ts';

/** How deep in archives a file lies, and what the outermost has unpacked to so far. */
interface Unpacking {
  readonly depth: number;
  readonly total: { bytes: number };
}

const WORKBOOK_PART = /^(xl\/workbook\.(xml|bin)|content\.xml)$/i;
const SYSTEM_FILE = /\/$|(^|\/)(__MACOSX\/|\.[^./]|~\$|Thumbs\.db$|desktop\.ini$)/;

const sizeOf = (entries: readonly ZipEntry[]): number => entries.reduce((sum, { size }) => sum + size, 0);

function checkFileSize(bytes: number): void {
  if (bytes > LIMITS.fileBytes)
    throw new Refusal('over-limit', `is larger than ${inMebibytes(LIMITS.fileBytes)}, the limit; split it`);
}

function inside({ depth, total }: Unpacking, bytes: number): Unpacking {
  if (depth >= LIMITS.archiveDepth)
    throw new Refusal('over-limit', `has archives nested more than ${LIMITS.archiveDepth} deep, the limit`);
  if ((total.bytes += bytes) > LIMITS.unpackedBytes)
    throw new Refusal(
      'over-limit',
      `unpacks to more than ${inMebibytes(LIMITS.unpackedBytes)}, the limit; split it`,
    );
  return { depth: depth + 1, total };
}

async function readZip(
  zip: Buffer,
  options: ReadOptions,
  findings: Findings,
  unpacking: Unpacking,
): Promise<Reading[]> {
  const entries = listZip(zip);
  if (entries.some(({ name }) => WORKBOOK_PART.test(name))) {
    if (sizeOf(entries) > LIMITS.workbookBytes)
      throw new Refusal(
        'over-limit',
        `is a workbook that unpacks to more than ${inMebibytes(LIMITS.workbookBytes)}, the limit; save it as CSV`,
      );
    inside({ ...unpacking, depth: 0 }, sizeOf(entries));
    // The workbook library checks neither sizes nor checksums.
    for (const entry of entries) entry.unpack();
    return readWorkbookTables(findings.file, zip, options);
  }
  if (entries.some(({ name }) => name === '[Content_Types].xml'))
    throw new Refusal('unknown-format', 'is an Office document, but not a workbook');
  const files = entries.filter(({ name }) => !SYSTEM_FILE.test(name));
  if (files.length === 0) throw new Refusal('no-data', 'is an archive with no files in it');
  const within = inside(unpacking, sizeOf(files));
  const readings: Reading[][] = [];
  for (const entry of files) {
    const part = new Findings(`${findings.file}/${entry.name}`);
    readings.push(
      await readWith(part, () => {
        checkFileSize(entry.size);
        return readBytes(entry.unpack(), options, part, within);
      }),
    );
  }
  return readings.flat();
}

async function readText(text: string, options: ReadOptions, findings: Findings): Promise<Reading[] | void> {
  const start = text.trimStart().slice(0, 20_000);
  if (start === '') throw new Refusal('no-data', 'is empty');
  if (isEdgarSubmission(start)) {
    findings.layout.wrapper = 'EDGAR full submission';
    return readXml(unwrapSubmission(text), options, findings);
  }
  if (/^<(\?xml|!|[\w:.-]+(\s|\/?>\s*(<|$)))/.test(start)) {
    // Many ".xls" downloads are really XML or HTML.
    const isWorkbook =
      /urn:schemas-microsoft-com:office:spreadsheet|<table[\s>]/i.test(start) &&
      !start.includes('submissionType>');
    return isWorkbook
      ? readWorkbookTables(findings.file, text.trimStart(), options)
      : readXml(text, options, findings);
  }
  if (/^(\{|\[\s*([[{\]"\d]|$))/.test(start) || /[{,\s]"effectiveDate" ?:/.test(start))
    return readJsonEvents(text, findings);
  if (/^[ \t{-]{0,80}(type|effectiveDate): /m.test(start) && /\b(data|effectiveDate):/.test(start))
    return (await import('./json/read-yaml.ts')).readYamlEvents(text, findings);
  return readTextTable(text, options, findings);
}

async function readBytes(
  bytes: Uint8Array,
  options: ReadOptions,
  findings: Findings,
  unpacking: Unpacking,
): Promise<Reading[] | void> {
  checkFileSize(bytes.length);
  const buffer = bufferOf(bytes);
  const magic = buffer.toString('hex', 0, 4);
  if (magic.startsWith('1f8b')) {
    const unpacked = gunzip(buffer);
    findings.layout.compression = 'gzip';
    return readBytes(unpacked, options, findings, inside(unpacking, unpacked.length));
  }
  if (magic === '504b0304' || magic === '504b0506') return readZip(buffer, options, findings, unpacking);
  if (magic === 'd0cf11e0') return readWorkbookTables(findings.file, buffer, options);
  if (magic === '25504446')
    throw new Refusal(
      'unknown-format',
      'is a PDF, which cannot be read; ask for the table as CSV or a workbook',
    );
  if (buffer.toString('latin1', 257, 262) === 'ustar')
    throw new Refusal('unknown-format', 'is a tar archive; unpack it, or use zip');
  return readText(await decodeText(buffer, options.encoding, findings), options, findings);
}

/**
 * Reads a file of any format, which is told from its content. An archive or a workbook may give several readings.
 * Bad input never throws: it gives a reading with errors.
 */
export async function readFile({ name, bytes }: SourceFile, options: ReadOptions): Promise<Reading[]> {
  const findings = new Findings(name);
  const outermost = { depth: 0, total: { bytes: 0 } };
  return joinAnnexes(await readWith(findings, () => readBytes(bytes, options, findings, outermost)));
}
