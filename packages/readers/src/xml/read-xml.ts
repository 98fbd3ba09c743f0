import type { IsoDate } from '@notchwatch/events';
import { quote, Refusal, type Findings } from '../findings.ts';
import { readNCr } from '../n-cr/read-n-cr.ts';
import { readNMfp } from '../n-mfp/read-n-mfp.ts';
import { readNPort } from '../n-port/read-n-port.ts';
import { readRatingHistoryXbrl } from '../ratings/rule-17g7-xbrl.ts';
import type { ReadOptions } from '../reading.ts';

export async function readXml(
  text: string,
  options: ReadOptions,
  findings: Findings,
  filedOn?: IsoDate,
): Promise<void> {
  const start = text.trimStart().slice(0, 50_000);
  const form = /<(?:[\w.-]+:)?submissionType(?:\s[^>]*)?>\s*([^<\s]+)/.exec(start)?.[1];
  if (form && /^N-MFP[123]/.test(form)) {
    findings.format = form.slice(0, 6).toLowerCase();
    return readNMfp(text, options, findings, filedOn);
  }
  if (form?.startsWith('NPORT')) return readNPort(text, options, findings, filedOn);
  if (form?.startsWith('N-CR')) return readNCr(() => text, options, findings);
  if (/<(\w+:)?ROCRA\b/.test(start)) return readRatingHistoryXbrl(text, findings);
  const root = /<(?![?!])([\w:.-]+)/.exec(start)?.[1] ?? '';
  const what = form
    ? `the SEC form ${quote(form)}`
    : /^html$/i.test(root)
      ? 'a web page, perhaps saved in place of a download'
      : `XML with the root ${quote(root)}`;
  throw new Refusal(
    'unknown-format',
    `is ${what}; the XML that can be read is N-MFP, N-CR, N-PORT, ABS-EE auto loans and Rule 17g-7 XBRL`,
  );
}
