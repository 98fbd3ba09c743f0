import { isUtf8 } from 'node:buffer';
import { figure, Refusal } from '../findings.ts';
import { LIMITS } from '../limits.ts';
import type { Stream } from './content.ts';

/** One row. It is valid only until the next is read, and a cell costs nothing until it is asked for. */
export interface Row {
  readonly line: number;
  readonly width: number;
  /** Trimmed, and empty beyond the row's end. */
  cell(index: number): string;
}

const [QUOTE, LINE_FEED, RETURN, TAB] = [34, 10, 13, 9];
const WESTERN = new TextDecoder('latin1');

/**
 * Cuts delimited text into rows as its bytes arrive. A general parser makes a string of every cell, and a golden copy
 * has a billion cells of which a few thousand are wanted. Between tabs, a quotation mark never hides a separator.
 */
export class RowCutter implements Row {
  line = 1;
  width = 0;
  readonly #separator: number;
  readonly #take: (row: Row) => void;
  /** Where each cell of the present row starts, and where one more would. */
  readonly #starts = new Int32Array(LIMITS.columns + 2);
  #bytes: Buffer = Buffer.alloc(0);
  #rest: Buffer = Buffer.alloc(0);

  constructor(separator: string, take: (row: Row) => void) {
    this.#separator = separator.charCodeAt(0);
    this.#take = take;
  }

  cell(index: number): string {
    if (index >= this.width) return '';
    const [start, end] = [this.#starts[index] ?? 0, (this.#starts[index + 1] ?? 0) - 1];
    if (start === end) return '';
    let text = this.#bytes.toString('utf8', start, end);
    if (text.includes('\ufffd') && !isUtf8(this.#bytes.subarray(start, end)))
      text = WESTERN.decode(this.#bytes.subarray(start, end));
    text = text.trim();
    const isQuoted = text.length > 1 && text.startsWith('"') && text.endsWith('"');
    return isQuoted ? text.slice(1, -1).replaceAll('""', '"').trim() : text;
  }

  write(chunk: Buffer): void {
    this.#cut(this.#rest.length > 0 ? Buffer.concat([this.#rest, chunk]) : chunk);
    if (this.#rest.length > LIMITS.lineLength) {
      const message = `has a row of more than ${figure(LIMITS.lineLength)} characters, the limit, or a quotation mark that never closes`;
      throw new Refusal('over-limit', message, { row: this.line });
    }
  }

  /** Returns whether the last row lacked a line end, as that of a file which was cut off does. */
  end(): boolean {
    // DOS tools end a file with Ctrl-Z.
    if (this.#rest.at(-1) === 0x1a) this.#rest = this.#rest.subarray(0, -1);
    if (this.#rest.length === 0) return false;
    const isAbrupt = this.#rest.at(-1) !== RETURN;
    this.write(Buffer.of(LINE_FEED));
    if (this.#rest.length > 0)
      throw new Refusal(
        'malformed',
        'a quotation mark opens here and never closes; the file may be cut off',
        {
          row: this.line,
        },
      );
    return isAbrupt;
  }

  #cut(bytes: Buffer): void {
    const [starts, separator, { length }] = [this.#starts, this.#separator, bytes];
    const quote = separator === TAB ? -1 : QUOTE;
    let [rowStart, cellStart, cells, lines] = [0, 0, 0, 1];
    this.#bytes = bytes;
    starts[0] = 0;
    for (let at = 0; at < length; at++) {
      const byte = bytes[at];
      if (byte === separator) {
        if (cells >= LIMITS.columns)
          throw new Refusal('over-limit', `has more than ${LIMITS.columns} columns, the limit`, {
            row: this.line,
          });
        starts[++cells] = cellStart = at + 1;
      } else if (byte === quote) {
        // A mark opens a cell, perhaps after a space, or follows the mark that it doubles. Any other is text.
        const opens = at === cellStart || (at === cellStart + 1 && bytes[cellStart] === 32);
        if (!opens && !(bytes[at - 1] === QUOTE && bytes[cellStart] === QUOTE)) continue;
        for (at++; at < length && bytes[at] !== QUOTE; at++) if (bytes[at] === LINE_FEED) lines++;
      } else if (byte === LINE_FEED || byte === RETURN) {
        if (byte === RETURN && at + 1 === length) break;
        starts[++cells] = at + 1;
        this.width = cells;
        if (at > rowStart) this.#take(this);
        if (byte === RETURN && bytes[at + 1] === LINE_FEED) at++;
        this.line += lines;
        starts[0] = rowStart = cellStart = at + 1;
        cells = 0;
        lines = 1;
      }
    }
    this.#rest = bytes.subarray(rowStart);
  }
}

export const cellsOf = (row: Row): string[] =>
  Array.from({ length: row.width }, (_, index) => row.cell(index));

/** Returns whether the last row lacked a line end. */
export async function eachRow(stream: Stream, separator: string, take: (row: Row) => void): Promise<boolean> {
  const cutter = new RowCutter(separator, take);
  for await (const chunk of stream()) cutter.write(chunk);
  return cutter.end();
}
