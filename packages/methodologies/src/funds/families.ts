import { compareText } from '@notchwatch/events';
import type { Obligor } from '../credit/obligor-register.ts';
import { Total } from '../core/arithmetic.ts';

export interface Family {
  readonly name: string;
  readonly amount: number;
  readonly share: number;
  readonly members: ReadonlySet<string>;
}

/** Amounts by corporate family, largest first. An item with no obligor is in no family. */
export function familiesOf<Item extends { readonly amount: number }>(
  items: readonly Item[],
  obligorOf: (item: Item) => Obligor | undefined,
  whole: number,
): Family[] {
  const families = new Map<string, { name: string; total: Total; members: Set<string> }>();
  for (const item of items) {
    const obligor = obligorOf(item);
    if (!obligor) continue;
    let family = families.get(obligor.familyKey);
    if (!family) {
      family = { name: obligor.familyName, total: new Total(), members: new Set() };
      families.set(obligor.familyKey, family);
    }
    // Members may spell their parent differently.
    if (obligor.familyName < family.name) family.name = obligor.familyName;
    family.total.add(item.amount);
    family.members.add(obligor.name);
  }
  return Array.from(families.values(), ({ name, total: { value }, members }) => ({
    name,
    amount: value,
    share: Math.round((value / whole) * 1e12) / 1e12,
    members,
  })).sort((a, b) => b.amount - a.amount || compareText(a.name, b.name));
}
