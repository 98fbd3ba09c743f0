/** A label's words in lower case, with single spaces and no punctuation. */
export const wordsOf = (text: string): string =>
  (/^[ -~]*$/.test(text)
    ? text.toLowerCase().replace(/[^a-z\d]+/g, ' ')
    : text
        .normalize('NFKC')
        .toLowerCase()
        .replace(/[^\p{L}\p{N}]+/gu, ' ')
  ).trim();

/** "HoldingsPercent" as two words. "mEUR" stays one. */
export const uncamel = (text: string): string => text.replace(/([a-z]{2})([A-Z])/g, '$1 $2');
