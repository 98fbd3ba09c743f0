import {
  compareText,
  countryName,
  cusipPrefixKey,
  issuerPrefixKey,
  nameKey,
  obligorKeys,
  ratedObligorKeys,
  sovereignKey,
  type Key,
  type Mention,
  type ObligorRecord,
  type RecordedEvent,
} from '@notchwatch/events';

export interface Obligor {
  /** The same for every mention of the obligor, and whatever their order. */
  readonly key: Key;
  readonly name: string;
  /** The top of its corporate family, which may be itself. */
  readonly familyKey: Key;
  readonly familyName: string;
  readonly country?: string;
  readonly industry?: string;
}

interface Particulars {
  name?: string;
  parent?: string | null;
  country?: string;
  industry?: string;
}

/** A sovereign's key names its group, then a name's, so that keys stay readable. */
const rank = (key: Key): number => (key.startsWith('sovereign:') ? 0 : key.startsWith('name:') ? 1 : 2);
const earliest = (a: string | null | undefined, b: string | undefined): string | undefined =>
  a && b ? (a < b ? a : b) : (a ?? b);

/** Decides which mentions are one obligor, and which obligors one family. */
export class ObligorRegister {
  readonly #links = new Map<Key, Key>();
  readonly #particulars = new Map<Key, Particulars>();
  readonly #obligors = new Map<Key, Obligor>();
  readonly #byName = new Map<string, Obligor>();

  constructor(mentions: readonly Mention[], shared: readonly RecordedEvent[]) {
    const records = shared.flatMap((event) => (event.type === 'obligor.registered' ? [event.data] : []));
    this.#linkRecords(records);
    for (const event of shared) {
      if (event.type === 'rating.changed' && !event.data.securityId) this.#link(ratedObligorKeys(event.data));
    }
    const claimsPrefixes = [...this.#links.keys()].some((key) => key.startsWith('cusip:'));
    for (const mention of mentions) {
      const prefix = claimsPrefixes ? issuerPrefixKey(mention) : undefined;
      if (!(prefix ?? mention.obligorId ?? mention.lei ?? mention.cik)) continue;
      const keys = obligorKeys(mention);
      this.#link(prefix && this.#links.has(prefix) ? [...keys, prefix] : keys);
    }

    for (const { name, parent, country } of mentions) {
      const known = this.#particularsOf(this.keyOf(name));
      known.name = earliest(known.name, name);
      known.parent = earliest(known.parent, parent);
      known.country = earliest(known.country, country);
    }
    // What was registered outranks what a report prints.
    for (const { name, parent, country, industry } of records) {
      const known = this.#particularsOf(this.keyOf(name));
      known.name = name;
      if (parent !== undefined) known.parent = parent;
      known.country = country ?? known.country;
      known.industry = industry ?? known.industry;
    }
  }

  keyOf(name: string): Key {
    return this.root(nameKey(name));
  }

  root(key: Key): Key {
    if (this.#links.size === 0) return key;
    let root = key;
    for (let next = this.#links.get(root); next; next = this.#links.get(root)) root = next;
    if (root !== key) this.#links.set(key, root);
    return root;
  }

  obligor(name: string): Obligor {
    let obligor = this.#byName.get(name);
    if (!obligor) this.#byName.set(name, (obligor = this.#identify(name)));
    return obligor;
  }

  /** An obligor's parent, that one's parent, and so on. */
  parents(obligor: Obligor): Obligor[] {
    const line = [obligor];
    for (const { key } of line) {
      const name = this.#particulars.get(key)?.parent;
      const parent = name ? this.obligor(name) : undefined;
      if (parent && !line.includes(parent)) line.push(parent);
    }
    return line.slice(1);
  }

  #identify(name: string): Obligor {
    const key = this.keyOf(name);
    let obligor = this.#obligors.get(key);
    if (!obligor) {
      const known = this.#particulars.get(key);
      const country = key.startsWith('sovereign:') ? key.slice('sovereign:'.length) : known?.country;
      // Reports name a state by its paper, as in "U.S. Treasury Bills".
      const ownName = country && key === sovereignKey(country) ? countryName(country) : (known?.name ?? name);
      const { familyKey, familyName } = this.#family(key, ownName);
      obligor = { key, name: ownName, familyKey, familyName, country, industry: known?.industry };
      this.#obligors.set(key, obligor);
    }
    return obligor;
  }

  #family(key: Key, name: string): Pick<Obligor, 'familyKey' | 'familyName'> {
    const line = [{ familyKey: key, familyName: name }];
    for (let top = line[0]; top; top = line.at(-1)) {
      const parent = this.#particulars.get(top.familyKey)?.parent;
      if (!parent) return top;
      const familyKey = this.keyOf(parent);
      const seenAt = line.findIndex((member) => member.familyKey === familyKey);
      // Parents that form a ring are one family, under the ring's first key.
      if (seenAt >= 0)
        return line.slice(seenAt).sort((a, b) => compareText(a.familyKey, b.familyKey))[0] ?? top;
      line.push({ familyKey, familyName: this.#particulars.get(familyKey)?.name ?? parent });
    }
    return { familyKey: key, familyName: name };
  }

  #linkRecords(records: readonly ObligorRecord[]): void {
    const owners = new Map<Key, Key>();
    for (const record of records) {
      const keys = obligorKeys(record);
      this.#link([...keys, ...(record.cusipPrefixes ?? []).map(cusipPrefixKey)]);
      for (const alias of record.removedAliases ?? []) owners.delete(nameKey(alias));
      for (const alias of record.aliases ?? []) owners.set(nameKey(alias), keys[0]);
    }
    for (const pair of owners) this.#link(pair);
  }

  #link([first, ...others]: readonly [Key, ...Key[]]): void {
    for (const other of others) {
      const [a, b] = [this.root(first), this.root(other)];
      if (a === b) continue;
      if ((rank(a) - rank(b) || compareText(a, b)) < 0) this.#links.set(b, a);
      else this.#links.set(a, b);
    }
  }

  #particularsOf(key: Key): Particulars {
    let known = this.#particulars.get(key);
    if (!known) this.#particulars.set(key, (known = {}));
    return known;
  }
}
