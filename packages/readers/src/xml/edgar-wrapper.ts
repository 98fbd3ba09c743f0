import { quote, Refusal } from '../findings.ts';
import { lineAt } from '../text/decode.ts';

export const isEdgarSubmission = (start: string): boolean =>
  /^(<(SEC-DOCUMENT|SEC-HEADER|SUBMISSION|DOCUMENT)>|-----BEGIN PRIVACY-ENHANCED MESSAGE)/.test(start);

/** The form inside EDGAR's full-submission text. Blank lines stand in for the wrapper, so that line numbers hold. */
export function unwrapSubmission(text: string): string {
  const start = text.indexOf('<XML>');
  if (start < 0) {
    const type = /<TYPE>([^\n<]*)/.exec(text)?.[1] ?? 'unknown';
    throw new Refusal(
      'unknown-format',
      `is an EDGAR submission of type ${quote(type.trim())} with no XML form in it`,
    );
  }
  const end = text.indexOf('</XML>', start);
  return '\n'.repeat(lineAt(text, start) - 1) + text.slice(start + '<XML>'.length, end < 0 ? undefined : end);
}
