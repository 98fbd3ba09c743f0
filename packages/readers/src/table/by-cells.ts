interface Branch<Value> {
  readonly next: Map<string | undefined, Branch<Value>>;
  known?: { value: Value };
}

const REMEMBERED = 5000;

/** Remembers what a pure function of a few cells returned. Most rows of a table say the same few things. */
export function byCells<Cells extends (string | undefined)[], Value>(
  compute: (...cells: Cells) => Value,
): (...cells: Cells) => Value {
  const root: Branch<Value> = { next: new Map() };
  let size = 0;
  return (...cells) => {
    let branch = root;
    for (const cell of cells) {
      let next = branch.next.get(cell);
      if (!next && size >= REMEMBERED) return compute(...cells);
      if (!next) branch.next.set(cell, (next = { next: new Map() }));
      branch = next;
    }
    if (!branch.known) size++;
    return (branch.known ??= { value: compute(...cells) }).value;
  };
}
