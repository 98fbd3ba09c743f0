/** The first and the last of some consecutive sequence numbers. */
export type Range = [first: number, last: number];

export function rangesOf(sequences: Iterable<number>): Range[] {
  const ranges: Range[] = [];
  for (const sequence of Float64Array.from(sequences).sort()) {
    const last = ranges.at(-1);
    if (last && sequence <= last[1] + 1) last[1] = sequence;
    else ranges.push([sequence, sequence]);
  }
  return ranges;
}

/** As PostgreSQL reads an `int8multirange`. */
export const multirange = (sequences: Iterable<number>): string =>
  `{${rangesOf(sequences)
    .map(([first, last]) => `[${first},${last}]`)
    .join()}}`;

/** The SQL for a multirange's numbers as an array, which an index can look up. */
export const numbersIn = (ranges: string): string =>
  `ARRAY(SELECT generate_series(lower(stretch), upper(stretch) - 1) FROM unnest(${ranges}) AS stretch)`;
