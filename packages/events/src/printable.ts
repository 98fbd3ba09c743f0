/** Control characters but for tab and line feed, bidi overrides and isolates, and what XML cannot hold. */
const UNPRINTABLE = /(?![\n\t])[\p{Cc}\p{Surrogate}\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu;
const LINE_BREAK = /\r\n|[\u2028\u2029]/g;
/** Word processors leave these in honest text, so they go without a mark. */
const DIRECTION_MARK = /[\u061c\u200e\u200f]/g;

/**
 * Users' text as it may go into a file, a page, a mail or a terminal, where it must not move the cursor or turn the line
 * around. Each such character becomes U+FFFD, so what followed an escape stays in view and does nothing.
 */
export const printable = (text: string): string =>
  text.replace(LINE_BREAK, '\n').replace(DIRECTION_MARK, '').replace(UNPRINTABLE, '\ufffd');

/** JSON text with the same characters written as escapes, so that it still parses to the same value. */
export const printableJson = (json: string): string =>
  json.replace(/[^ -~\n\t]/gu, (character) =>
    printable(character) === character
      ? character
      : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
