import { Findings, quote, readWith, Refusal } from './findings.ts';
import { readJsonEvents, readYamlEvents } from './json/read-events.ts';
import { inMebibytes, LIMITS } from './limits.ts';
import { readNMfp } from './n-mfp/read-n-mfp.ts';
import type { Reading, ReadOptions, SourceFile } from './reading.ts';
import { readTextTable, readWorkbookTables } from './table/read-sheets.ts';
import { bufferOf, decodeText } from './text/decode.ts';

async function readXml(text: string, options: ReadOptions, findings: Findings): Promise<Reading[] | void> {
  const form = /submissionType>\s*([^<\s]+)/.exec(text.slice(0, 20_000))?.[1] ?? '';
  if (!/^N-MFP[123]/.test(form)) throw new Refusal(`is XML of a kind that is not read (${quote(form)})`);
  findings.format = form.slice(0, 6).toLowerCase();
  return readNMfp(text, options, findings);
}

async function readText(text: string, options: ReadOptions, findings: Findings): Promise<Reading[] | void> {
  const start = text.trimStart().slice(0, 20_000);
  if (start === '') throw new Refusal('is empty');
  if (start.startsWith('<')) return readXml(text, options, findings);
  if (/^(\{|\[\s*([[{\]"\d]|$))/.test(start)) return readJsonEvents(text, findings);
  if (/^[ \t-]*\{? ?"?(type|effectiveDate)"?: /m.test(start) && /\b(data|effectiveDate)"?:/.test(start))
    return readYamlEvents(text, findings);
  return readTextTable(text, options, findings);
}

/** Reads a file of any format, which is told from its content. An archive or workbook may give several readings. */
export async function readFile({ name, bytes }: SourceFile, options: ReadOptions): Promise<Reading[]> {
  const findings = new Findings(name);
  return readWith(findings, async () => {
    if (bytes.length > LIMITS.fileBytes)
      throw new Refusal(`is larger than ${inMebibytes(LIMITS.fileBytes)}, the limit; split it`);
    if (/^(504b0304|d0cf11e0)/.test(bufferOf(bytes).toString('hex', 0, 4)))
      return readWorkbookTables(name, bytes, options);
    return readText(await decodeText(bytes, options.encoding, findings), options, findings);
  });
}
