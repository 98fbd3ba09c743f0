/** Remembers what a pure function of one string returned. The store is emptied when full, so memory is bounded. */
export function memoise<Result>(
  compute: (text: string) => Result,
  limit = 100_000,
): (text: string) => Result {
  const known = new Map<string, Result>();
  return (text) => {
    const remembered = known.get(text);
    if (remembered !== undefined || known.has(text)) return remembered as Result;
    if (known.size >= limit) known.clear();
    const result = compute(text);
    known.set(text, result);
    return result;
  };
}
