import {
  compareText,
  countryName,
  countryShownBy,
  readName,
  type Key,
  type Mention,
  type Naming,
  type RecordedEvent,
} from '@notchwatch/events';
import { groupOfLei, parentsByLei } from './lei-families.ts';
import { ObligorGroups, decisionsNotUndone, wasSplitOff, type Group } from './obligor-groups.ts';

export interface Obligor {
  /** The same for every mention of the obligor, and whatever their order. */
  readonly key: Key;
  readonly name: string;
  readonly lei?: string;
  /** The top of its corporate family, which may be itself. */
  readonly familyKey: Key;
  readonly familyName: string;
  readonly country?: string;
  readonly industry?: string;
}

/** A naming, or an obligor that has been identified already. */
export type Named = Naming & Pick<Mention, 'key'>;

interface Particulars {
  name?: string;
  parent?: string | null;
  country?: string;
  industry?: string;
}

const earliest = (a: string | null | undefined, b: string | undefined): string | undefined =>
  a && b ? (a < b ? a : b) : (a ?? b);

/** A sovereign's key names its group, or else the first of its names' keys, so that keys stay readable. */
function plainKeyOf({ entries }: Group): Key {
  if (entries.length === 1 && entries[0]) return entries[0].keys[0];
  const rank = (key: Key) => Number(!key.startsWith('sovereign:'));
  // Alerts are kept under this key, which loading GLEIF's names must not change.
  const used = entries.filter(({ isReference }) => !isReference);
  return (used.length > 0 ? used : entries)
    .map(({ keys }) => keys[0])
    .reduce((a, b) => ((rank(a) - rank(b) || compareText(a, b)) < 0 ? a : b));
}

/** Obligors of one name are told apart by what follows a slash, as in `name:spruce bank/529900…`. */
export const unqualified = (key: Key): Key =>
  key.replace(/^(name:[^/]+)\/.+/, '$1').replace(/^name:(?=sovereign:)/, '');

export const isHeld = ({ entries }: Group): boolean => entries.some((entry) => entry.isHeld);

/** Decides which mentions are one obligor, and which obligors one family. */
export class ObligorRegister {
  readonly groups: ObligorGroups;
  readonly #particulars = new Map<Group, Particulars>();
  readonly #obligors = new Map<Group, Obligor>();
  readonly #groupsByKey = new Map<Key, Group>();
  readonly #parentsByLei: ReadonlyMap<Group, Group>;

  constructor(mentions: readonly Mention[], shared: readonly RecordedEvent[]) {
    this.groups = new ObligorGroups(mentions, shared);
    for (const mention of mentions) {
      const known = this.#particularsOf(mention);
      known.name = earliest(known.name, mention.name);
      known.parent = earliest(known.parent, mention.parent);
      known.country = earliest(known.country, mention.country ?? countryShownBy(mention.name));
    }
    // What was registered outranks what a report prints.
    for (const { type, data } of shared) {
      if (type !== 'obligor.registered') continue;
      const known = this.#particularsOf(data);
      known.name = data.name;
      if (data.parent !== undefined) known.parent = data.parent;
      known.country = data.country ?? known.country;
      known.industry = data.industry ?? known.industry;
    }
    // GLEIF only fills gaps, so the dates do not matter. A branch's country is not its bank's.
    const { leis } = this.groups;
    for (const lei of leis.all.filter((one) => leis.entityOf(one) === one)) {
      const known = this.#particularsIn(groupOfLei(this.groups, lei));
      known.name ??= leis.descriptions.get(lei)?.name;
      known.country ??= leis.descriptions.get(lei)?.country;
    }
    this.#parentsByLei = parentsByLei(this.groups);
    for (const { decision, obligor, others } of decisionsNotUndone(shared).map(({ data }) => data)) {
      const [into] = others;
      if (decision === 'merge' && into && this.groupOf(into) === this.groupOf(obligor))
        this.#particularsOf(into).name = into.name;
    }
  }

  groupOf(named: Named): Group {
    const { key } = named;
    if (key === undefined) return this.groups.of(named);
    return (
      this.#groupsByKey.get(key) ??
      this.groups.under(unqualified(key)).find((group) => this.#keyOf(group) === key) ??
      this.groups.of(named)
    );
  }

  obligor(named: Named): Obligor {
    return this.obligorOf(this.groupOf(named));
  }

  obligorOf(group: Group): Obligor {
    let obligor = this.#obligors.get(group);
    if (!obligor) {
      const key = this.#keyOf(group);
      const known = this.#particulars.get(group);
      const name = this.#nameOf(group, key);
      const country = key.startsWith('sovereign:') ? key.slice('sovereign:'.length) : known?.country;
      const family = this.#parentOf(group) && this.#family(group);
      obligor = {
        key,
        name,
        lei: group.marks?.get('lei'),
        familyKey: family ? family.familyKey : key,
        familyName: family ? family.familyName : name,
        country,
        industry: known?.industry,
      };
      this.#obligors.set(group, obligor);
      this.#groupsByKey.set(key, group);
    }
    return obligor;
  }

  /** An obligor's parent, that one's parent, and so on. */
  parents(obligor: Obligor): Obligor[] {
    return this.#lineOf(this.groupOf(obligor))
      .slice(1)
      .map((group) => this.obligorOf(group));
  }

  #keyOf(group: Group): Key {
    const plain = plainKeyOf(group);
    const sharers = this.groups.entriesUnder(plain);
    if (sharers.every((entry) => entry.group === group)) return plain;
    const rivals = this.groups.under(plain).filter((other) => plainKeyOf(other) === plain);
    // The obligor that the subject holds keeps its key when facts about a namesake arrive.
    const isState = plain.startsWith('sovereign:');
    const owners = rivals.filter((other) => (isState ? !wasSplitOff(other) : isHeld(other)));
    if (rivals.every((other) => other === group) || (owners.length === 1 && owners[0] === group))
      return plain;

    const lei = group.marks?.get('lei');
    const isOwn = lei && rivals.every((other) => other === group || other.marks?.get('lei') !== lei);
    const spellings = group.entries.map(({ naming, keys }) =>
      [readName(naming.name).spelling, ...keys.slice(1)].join(' '),
    );
    return `${isState ? 'name:' : ''}${plain}/${isOwn ? lei : spellings.sort()[0]}`;
  }

  #nameOf(group: Group, key: Key): string {
    // Reports name a state by its paper, as in "U.S. Treasury Bills".
    if (key.startsWith('sovereign:')) return countryName(key.slice('sovereign:'.length));
    return (
      this.#particulars.get(group)?.name ?? group.entries.map(({ naming }) => naming.name).sort()[0] ?? ''
    );
  }

  #parentOf(group: Group): Group | undefined {
    const name = this.#particulars.get(group)?.parent;
    if (name === undefined) return this.#parentsByLei.get(group);
    return name ? this.groups.of({ name }) : undefined;
  }

  #lineOf(group: Group): Group[] {
    const line = [group];
    for (const member of line) {
      const parent = this.#parentOf(member);
      if (parent && !line.includes(parent)) line.push(parent);
    }
    return line;
  }

  #family(group: Group): Pick<Obligor, 'familyKey' | 'familyName'> {
    const line = this.#lineOf(group);
    const last = line.at(-1) ?? group;
    // Parents that form a ring are one family, under the ring's first key.
    const [top = last] = line
      .slice(line.indexOf(this.#parentOf(last) ?? last))
      .sort((a, b) => compareText(this.#keyOf(a), this.#keyOf(b)));
    const familyKey = this.#keyOf(top);
    return { familyKey, familyName: this.#nameOf(top, familyKey) };
  }

  #particularsOf(naming: Naming): Particulars {
    return this.#particularsIn(this.groups.of(naming));
  }

  #particularsIn(group: Group): Particulars {
    let known = this.#particulars.get(group);
    if (!known) {
      known = { name: undefined, parent: undefined, country: undefined, industry: undefined };
      this.#particulars.set(group, known);
    }
    return known;
  }
}
