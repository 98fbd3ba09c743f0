import { gunzip, gunzipStream } from './archives/gzip.ts';
import { listZip, type ZipEntry } from './archives/zip.ts';
import { headerOf } from './edgar/header.ts';
import { Findings, readWith, Refusal } from './findings.ts';
import { readGoldenCopies } from './gleif/open-levels.ts';
import { joinAnnexes } from './holdings/join-annexes.ts';
import { readJsonEvents } from './json/read-events.ts';
import { inMebibytes, LIMITS } from './limits.ts';
import { readNCr } from './n-cr/read-n-cr.ts';
import { isDataSet, readDataSet } from './n-mfp-data-set/read-data-set.ts';
import type { Reading, ReadOptions, SourceFile } from './reading.ts';
import { chunksOf, tooLarge, wholeOf, withContent, type Content } from './streams/content.ts';
import { streamReader, type StreamReader } from './streams/formats.ts';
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
  if (bytes > LIMITS.fileBytes) throw tooLarge(LIMITS.fileBytes);
}

function held(content: Content): Buffer {
  checkFileSize(content.length);
  return wholeOf(content);
}

/** A smaller entry is unpacked whole, which is quicker than opening a stream to look at its start. */
const STREAMED_FROM = 4 * 2 ** 20;

/** An entry that cannot be looked at gives its own error when it is unpacked. */
async function streamedAmong(entries: readonly ZipEntry[], options: ReadOptions) {
  const readers = new Map<ZipEntry, StreamReader>();
  for (const entry of entries.filter(({ size }) => size > STREAMED_FROM).slice(0, LIMITS.problems)) {
    const read = await streamReader(entry.stream, entry.size, options).catch(() => undefined);
    if (read) readers.set(entry, read);
  }
  return readers;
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
  zip: Content,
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
    return readWorkbookTables(findings.file, held(zip), options);
  }
  if (entries.some(({ name }) => name === '[Content_Types].xml'))
    throw new Refusal('unknown-format', 'is an Office document, but not a workbook');
  const files = entries.filter(({ name }) => !SYSTEM_FILE.test(name));
  if (files.length === 0) throw new Refusal('no-data', 'is an archive with no files in it');
  if (isDataSet(files)) return readDataSet(files, options, findings);
  const streamed = await streamedAmong(files, options);
  if (sizeOf([...streamed.keys()]) > LIMITS.streamedBytes) throw tooLarge(LIMITS.streamedBytes);
  const within = inside(unpacking, sizeOf(files.filter((entry) => !streamed.has(entry))));
  const readings: Reading[][] = [];
  for (const entry of files) {
    const part = new Findings(`${findings.file}/${entry.name}`);
    readings.push(
      await readWith(part, () => {
        const read = streamed.get(entry);
        if (read) return read(part);
        checkFileSize(entry.size);
        return readBytes(bufferOf(entry.unpack()), options, part, within);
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
    const header = headerOf(text);
    if (header.form?.startsWith('N-CR'))
      return readNCr(() => unwrapSubmission(text), options, findings, header);
    return readXml(unwrapSubmission(text), options, findings, header.filedOn);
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
  content: Content,
  options: ReadOptions,
  findings: Findings,
  unpacking: Unpacking,
): Promise<Reading[] | void> {
  const magic = content.subarray(0, 4).toString('hex');
  if (magic.startsWith('1f8b')) {
    findings.layout.compression = 'gzip';
    const read = await streamReader(gunzipStream(content), undefined, options);
    if (read) return read(findings);
    const unpacked = bufferOf(gunzip(held(content)));
    return readBytes(unpacked, options, findings, inside(unpacking, unpacked.length));
  }
  if (magic === '504b0304' || magic === '504b0506') return readZip(content, options, findings, unpacking);
  const read = await streamReader(() => chunksOf(content), content.length, options);
  if (read) return read(findings);
  const buffer = held(content);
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

/** Whether a file is neither packed nor of a format that is read as a stream. False if it cannot be looked at. */
export const isPlainFile = (bytes: SourceFile['bytes'], options: ReadOptions): Promise<boolean> =>
  withContent(
    bytes,
    async (content) =>
      !/^(1f8b|504b)/.test(content.subarray(0, 2).toString('hex')) &&
      !(await streamReader(() => chunksOf(content), content.length, options)),
  ).catch(() => false);

/**
 * Reads a file of any format, which is told from its content. An archive or a workbook may give several readings.
 * Bad input never throws: it gives a reading with errors.
 */
export async function readFile({ name, bytes }: SourceFile, options: ReadOptions): Promise<Reading[]> {
  const { goldenCopy } = options;
  if (goldenCopy) return readGoldenCopies([{ name, bytes }, ...goldenCopy.others], goldenCopy.leis, options);
  const findings = new Findings(name);
  const outermost = { depth: 0, total: { bytes: 0 } };
  const read = (content: Content) => readBytes(content, options, findings, outermost);
  return joinAnnexes(await readWith(findings, () => withContent(bytes, read)), options.annexes);
}
