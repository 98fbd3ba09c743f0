/** A running compensated (Neumaier) sum, so that the order of rows does not show in a total. */
export class Total {
  #sum = 0;
  #lost = 0;

  add(value: number): void {
    const next = this.#sum + value;
    this.#lost +=
      Math.abs(this.#sum) >= Math.abs(value) ? this.#sum - next + value : value - next + this.#sum;
    this.#sum = next;
  }

  get value(): number {
    return this.#sum + this.#lost;
  }
}

/** A loop that meets every kind of iterable is several times slower than one over arrays. */
const listed = <Item>(items: Iterable<Item>): readonly Item[] => (Array.isArray(items) ? items : [...items]);

export function sumOf<Item>(items: Iterable<Item>, valueOf: (item: Item) => number): number {
  const list = listed(items);
  const total = new Total();
  for (let at = 0; at < list.length; at++) total.add(valueOf(list[at] as Item));
  return total.value;
}

/** Rounds to 12 significant digits. Compare this with a threshold, so that an edge never falls to rounding error. */
export const settle = (value: number): number =>
  Number.isInteger(value) && Math.abs(value) < 1e12 ? value + 0 : Number(value.toPrecision(12));

/** Lighter than grouping, for a tape of many thousand loans. */
export function totalsBy<Item, Key>(
  items: Iterable<Item>,
  keyOf: (item: Item) => Key,
  amountOf: (item: Item) => number,
): Map<Key, number> {
  const totals = new Map<Key, number>();
  for (const item of items) {
    const key = keyOf(item);
    totals.set(key, (totals.get(key) ?? 0) + amountOf(item));
  }
  return totals;
}

export function groupBy<Item, Group>(
  items: Iterable<Item>,
  groupOf: (item: Item) => Group,
): Map<Group, Item[]> {
  const groups = new Map<Group, Item[]>();
  const list = listed(items);
  for (let at = 0; at < list.length; at++) {
    const item = list[at] as Item;
    const group = groupOf(item);
    const members = groups.get(group);
    if (members) members.push(item);
    else groups.set(group, [item]);
  }
  return groups;
}
