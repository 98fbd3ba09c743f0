/** Texts as PostgreSQL reads a `text[]`. The driver escapes them one by one, which for a feed costs more than the query. */
export function textArray(texts: readonly string[]): string | readonly string[] {
  return texts.length === 0 || /["\\]/.test(texts.join('')) ? texts : `{"${texts.join('","')}"}`;
}

/**
 * A column as two parameters: its values, or else the one value that all its rows have. `unnest` fills a short column
 * with nulls, so `coalesce` of the two gives each row's value.
 */
export function column<Value>(values: readonly Value[]): [each: readonly Value[], all: Value | null] {
  const [first = null] = values;
  return values.every((value) => value === first) ? [[], first] : [values, null];
}
