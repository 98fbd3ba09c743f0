import { expect, it } from 'vitest';
import { printable, printableJson } from './printable.ts';

const CASES = [
  ['an ANSI escape', 'Alder\u001b[2J Bank', 'Alder\ufffd[2J Bank'],
  ['its one-character form', 'a\u009b31mb', 'a\ufffd31mb'],
  ['a terminal title', '\u001b]0;title\u0007', '\ufffd]0;title\ufffd'],
  ['a return and a backspace', 'BB\rAA\b\u007f', 'BB\ufffdAA\ufffd\ufffd'],
  ['a bidi override and isolate', 'a\u202eb\u2066c', 'a\ufffdb\ufffdc'],
  ['direction marks', '\u200eAlder\u200f', 'Alder'],
  ['what XML cannot hold', 'a\uffffb\ud800', 'a\ufffdb\ufffd'],
  ['other line breaks', 'a\r\nb\u2028c', 'a\nb\nc'],
  ['nothing in honest text', 'Société\t東京\nبنك 👩‍💼', 'Société\t東京\nبنك 👩‍💼'],
];

it.each(CASES)('disarms %s', (_, text, expected) => {
  expect(printable(text)).toBe(expected);
  const json = printableJson(JSON.stringify({ text }, undefined, 2));
  expect(printable(json)).toBe(json);
  expect(JSON.parse(json)).toEqual({ text });
});
