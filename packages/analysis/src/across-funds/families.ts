import { countryName, nameKey, readName, type Key } from '@notchwatch/events';
import { groupBy, unqualified, type Exposure } from '@notchwatch/methodologies';

export type Named = Pick<Exposure, 'key' | 'name' | 'lei' | 'family' | 'country'>;

export interface Group {
  readonly key: string;
  readonly name: string;
}

const UNKNOWN_COUNTRY: Group = { key: 'unknown', name: 'Country not known' };

/**
 * Sorts obligors into families and countries by all that any fund's assessment says of them, given oldest first.
 * So a parent that is known today also counts for the months before, and for a fund whose reports do not name it.
 */
export function groupsAmong(exposures: readonly Named[]) {
  const leis = groupBy(
    exposures.filter(({ lei }) => lei),
    ({ key }) => unqualified(key),
  );
  const onlyLeis = new Map(
    [...leis].map(([key, all]) => [
      key,
      new Set(all.map(({ lei }) => lei)).size === 1 ? all[0]?.lei : undefined,
    ]),
  );
  // A name stands for an LEI unless namesakes have different ones.
  const idOf = ({ key, lei = onlyLeis.get(key) }: Pick<Named, 'key' | 'lei'>): Key =>
    lei ? `lei:${lei}` : key;

  const [names, parents, countries] = [new Map<Key, string>(), new Map<Key, Key>(), new Map<Key, string>()];
  for (const exposure of exposures) {
    const { name, family, country } = exposure;
    const id = idOf(exposure);
    // Of two spellings, one in capitals or of a branch gives way.
    if (!names.has(id) || (name !== name.toUpperCase() && !readName(name).isBranch)) names.set(id, name);
    if (country) countries.set(id, country);
    if (!family) continue;
    const parent = idOf({ key: nameKey(family) });
    parents.set(id, parent);
    if (!names.has(parent)) names.set(parent, family);
  }

  function topOf(id: Key): Key {
    const line = [id];
    for (let parent = parents.get(id); parent; parent = parents.get(parent)) {
      // Parents that form a ring are one family, under the ring's first key.
      if (line.includes(parent)) return line.slice(line.indexOf(parent)).sort()[0] ?? parent;
      line.push(parent);
    }
    return line.at(-1) ?? id;
  }
  const named = (key: Key): Group => ({ key, name: names.get(key) ?? key });
  return {
    obligor: (exposure: Named): Group => named(idOf(exposure)),
    family: (exposure: Named): Group => named(topOf(idOf(exposure))),
    country(exposure: Named): Group {
      const code = countries.get(idOf(exposure));
      return code ? { key: code, name: countryName(code) } : UNKNOWN_COUNTRY;
    },
  };
}
