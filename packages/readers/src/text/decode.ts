import { isAscii, isUtf8 } from 'node:buffer';
import { quote, Refusal, type Findings } from '../findings.ts';

export const bufferOf = (bytes: Uint8Array): Buffer =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

const BYTE_ORDER_MARKS = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

/** What the bytes say of themselves: a byte-order mark, or the zero bytes that UTF-16 has beside ASCII. */
export function markedEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  const sample = bytes.subarray(0, 2000);
  const zeros = (parity: number) => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) <= sample.length / 20 + 5 * Math.min(even, odd)) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

export async function decoderFor(encoding: string) {
  const { default: iconv } = await import('iconv-lite');
  const unknown = `${quote(encoding)} is not a text encoding; give --encoding a name such as utf-8, windows-1252 or shift_jis`;
  if (/^(base64|hex)$/i.test(encoding) || !iconv.encodingExists(encoding))
    throw new Refusal('bad-option', unknown);
  return iconv.getDecoder(encoding);
}

async function decodeAs(bytes: Buffer, encoding: string): Promise<string> {
  if (encoding === 'utf-8') return bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8');
  const decoder = await decoderFor(encoding);
  return decoder.write(bytes) + (decoder.end() ?? '');
}

const lengthOf = (text: string, pattern: RegExp): number => text.length - text.replace(pattern, '').length;

/** Western accents also decode as kanji, but singly and inside Latin words. */
function readsAsJapanese(text: string): boolean {
  const inWords = lengthOf(
    text,
    /(?<![a-z\u3000-\u9fff])[\u3000-\u9fff\uff01-\uff5e]{2,}|[\uff66-\uff9f]{3,}/g,
  );
  return !/\ufffd(?!$)/.test(text) && inWords * 2 > lengthOf(text, /[\u0080-\uffff]/g);
}

async function guessEncoding(bytes: Buffer): Promise<string> {
  if (isUtf8(bytes)) return 'utf-8';
  const declared = /^\s*<\?xml[^>]*encoding=["']([\w-]+)/.exec(bytes.toString('latin1', 0, 300))?.[1];
  if (declared && !/^(utf|us-ascii)/i.test(declared)) return declared.toLowerCase();

  // UTF-8 that is damaged or cut off must not pass for a code page.
  const lenient = bytes.toString('utf8');
  if (lengthOf(lenient, /[\u0080-\ufffc]/g) >= 2 * lengthOf(lenient, /\ufffd/g)) return 'utf-8';
  const euc = await decodeAs(bytes, 'euc-jp');
  if (/[\u3041-\u30ff]{2}/.test(euc) && readsAsJapanese(euc)) return 'euc-jp';
  // Kana and the common kanji start with these bytes. Chinese and Korean code pages also decode, but without them.
  const hasCommonLeads = bytes.some((byte) => byte >= 0x81 && byte <= 0x9f);
  return hasCommonLeads && readsAsJapanese(await decodeAs(bytes, 'shift_jis')) ? 'shift_jis' : 'windows-1252';
}

/** A file's text, with every line ending in a line feed alone. */
export async function decodeText(
  source: Uint8Array,
  given: string | undefined,
  findings: Findings,
): Promise<string> {
  const bytes = bufferOf(source);
  const stated = markedEncoding(bytes) ?? given;
  const encoding = stated ?? (await guessEncoding(bytes));
  findings.layout.encoding = encoding;
  let text = (await decodeAs(bytes, encoding)).replace(/^\ufeff+/, '');
  if (text.includes('\r')) text = text.replace(/\r\n?/g, '\n');
  // DOS tools end a file with Ctrl-Z.
  if (text.endsWith('\x1a')) text = text.slice(0, -1);

  if (text.includes('\0')) {
    throw new Refusal(
      'malformed',
      'holds a zero byte, so it is damaged, or is not text, a workbook or an archive',
      {
        row: lineAt(text, text.indexOf('\0')),
      },
    );
  }
  const damaged = encoding === 'utf-8' && isUtf8(bytes) ? -1 : text.search(/\ufffd(?!$)/);
  if (damaged >= 0) {
    throw new Refusal(
      'ambiguous',
      `holds bytes that are not ${encoding} text; name its encoding with --encoding`,
      {
        row: lineAt(text, damaged),
      },
    );
  }
  if (!stated && encoding === 'windows-1252') doubtCodePage(text, findings);
  return text;
}

function doubtCodePage(text: string, findings: Findings): void {
  const foreign = text.search(/[\u00a1-\u00ff]{4}/);
  if (foreign >= 0) {
    throw new Refusal(
      'ambiguous',
      'is not in UTF-8, Shift_JIS or Windows-1252; name its encoding with --encoding',
      {
        row: lineAt(text, foreign),
      },
    );
  }
  const at = text.search(/[\u0080-\uffff]/);
  const sample = text.slice(Math.max(at - 15, 0), at + 15);
  findings.warn(
    `is not UTF-8 and was read as Windows-1252, as in ${quote(sample)}; if that is wrong, give --encoding`,
    {
      row: lineAt(text, at),
    },
  );
}
