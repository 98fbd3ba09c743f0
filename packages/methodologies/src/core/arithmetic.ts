/** A compensated (Neumaier) sum, so that the order of rows does not show in the result. */
export function sumOf<Item>(items: Iterable<Item>, valueOf: (item: Item) => number): number {
  let sum = 0;
  let lost = 0;
  for (const item of items) {
    const value = valueOf(item);
    const next = sum + value;
    lost += Math.abs(sum) >= Math.abs(value) ? sum - next + value : value - next + sum;
    sum = next;
  }
  return sum + lost;
}

/** Rounds to 12 significant digits. Compare this with a threshold, so that an edge never falls to rounding error. */
export const settle = (value: number): number => Number(value.toPrecision(12));

export function groupBy<Item, Group>(
  items: Iterable<Item>,
  groupOf: (item: Item) => Group,
): Map<Group, Item[]> {
  const groups = new Map<Group, Item[]>();
  for (const item of items) {
    const group = groupOf(item);
    const members = groups.get(group);
    if (members) members.push(item);
    else groups.set(group, [item]);
  }
  return groups;
}
