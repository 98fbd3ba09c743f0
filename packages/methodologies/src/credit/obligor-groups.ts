import {
  areDistinct,
  compareText,
  cusipPrefixKey,
  isEvent,
  isPublicBody,
  keyOfLei,
  formAmong,
  issuerPrefixKey,
  nameKey,
  obligorKeys,
  readName,
  distinctionsOf,
  type Key,
  type Mention,
  type Naming,
  type ObligorDecision,
  type RatingChange,
  type RecordedEvent,
} from '@notchwatch/events';
import { groupBy } from '../core/arithmetic.ts';
import { LeiRecords } from './lei-records.ts';
import { latestNamesakes, ratedNamings } from './namesakes.ts';

/** One naming, however often the facts repeat it. */
export interface Entry {
  readonly naming: Naming;
  /** The name's first. */
  readonly keys: [Key, ...Key[]];
  /** Whether the subject's own facts use it. */
  isHeld: boolean;
  /** Whether a rating change, a registration or the book's list of namesakes does. */
  isShared: boolean;
  /** Only GLEIF uses it. */
  isReference?: true;
  group: Group;
}

/** What makes two groups different obligors if their values differ: an LEI, a country, a side of a decision. */
type Marks = Map<string, string>;

/** The namings of one obligor. */
export interface Group {
  entries: Entry[];
  marks?: Marks;
}

/** The decisions that have not been undone, oldest first. `shared` is in order of effect. */
export function decisionsNotUndone(shared: readonly RecordedEvent[]): RecordedEvent<'obligors.decided'>[] {
  const all = shared.filter(isEvent('obligors.decided'));
  const undone = new Set(all.map(({ data }) => data.undoes));
  return all.filter(({ id, data }) => data.decision !== 'undo' && !undone.has(id));
}

/** Whether a shared fact says whose securities begin with some CUSIP prefix. */
export const claimsCusipPrefixes = (shared: readonly RecordedEvent[]): boolean =>
  shared.some(
    ({ type, data }) =>
      (type === 'rating.changed' && !data.securityId && Boolean(data.cusipPrefix)) ||
      (type === 'obligor.registered' && Boolean(data.cusipPrefixes?.length)),
  );

const idOf = ({ name, obligorId, lei, cik }: Naming): string =>
  (obligorId ?? lei ?? cik) ? `${name}\0${obligorId ?? ''}\0${lei ?? ''}\0${cik ?? ''}` : name;

const groupsOf = (entries: readonly Entry[]): Group[] => [...new Set(entries.map(({ group }) => group))];
const spellingOf = ({ naming }: Entry): string => readName(naming.name).spelling;

/** Gives a naming's legal form, as it reads beside these entries. */
export function formsAmong(entries: readonly Entry[]): (entry: Entry) => string | undefined {
  const names = [...new Set(entries.map(({ naming }) => naming.name))];
  return ({ naming }) => formAmong(naming.name, names);
}

/** The mark of the decision in this place among the standing ones. */
const APART = 'apart:';

/** Tells which side of a decision a naming is on, by what it shares with one side and not with the other. */
function sidesOf({ obligor, others }: ObligorDecision): (entry: Entry) => string | undefined {
  const featuresOf = (naming: Naming) => [readName(naming.name).spelling, ...obligorKeys(naming)];
  const [own, theirs] = [new Set(featuresOf(obligor)), new Set(others.flatMap(featuresOf))];
  const lean = (feature: string) => Number(own.has(feature)) - Number(theirs.has(feature));
  return (entry) => {
    const [name, ...identifiers] = entry.keys;
    // The name comes first, since an identifier that is printed beside both is what is being overruled.
    const side = [name, ...identifiers, spellingOf(entry)].map(lean).find(Boolean);
    if (side !== undefined) return side > 0 ? 'own' : 'other';
    // A bare name has nothing that the same name with an LEI lacks.
    const [isOwn, isTheirs] = [[obligor], others].map((some) => some.map(idOf).includes(idOf(entry.naming)));
    return isOwn === isTheirs ? undefined : isOwn ? 'own' : 'other';
  };
}

function unite(a: Group, b: Group): Group {
  if (a === b) return a;
  const [larger, smaller] = a.entries.length < b.entries.length ? [b, a] : [a, b];
  for (const entry of smaller.entries) larger.entries.push(Object.assign(entry, { group: larger }));
  if (smaller.marks) larger.marks = new Map([...(a.marks ?? []), ...(b.marks ?? [])]);
  return larger;
}

const differences = (a: Marks | undefined, b: Marks | undefined): string[] =>
  [...(a ?? [])].flatMap(([label, value]) => ((b?.get(label) ?? value) === value ? [] : [label]));

/** Whether an analyst has said that they are two. */
export const areKeptApart = (a: Group, b: Group): boolean =>
  differences(a.marks, b.marks).some((label) => label.startsWith(APART));

export const wasSplitOff = ({ marks }: Group): boolean => [...(marks?.values() ?? [])].includes('own');

/** Each group's marks, with its legal form where these entries give it just one. */
function withForms(entries: readonly Entry[]): (group: Group) => Marks | undefined {
  const byGroup = groupBy(entries, ({ group }) => group);
  const formOf = formsAmong(entries);
  return (group) => {
    const forms = new Set(byGroup.get(group)?.flatMap((entry) => formOf(entry) ?? []));
    return forms.size === 1 ? new Map([...(group.marks ?? []), ['form', [...forms].join()]]) : group.marks;
  };
}

/** Joins entries that share a key, as far as their marks allow. One that could be either of two joins neither. */
function join(entries: readonly Entry[], marksOf = (group: Group) => group.marks): void {
  if (entries.every(({ group }) => group === entries[0]?.group)) return;
  const groups = groupsOf(entries).map((group) => ({ group, marks: marksOf(group) }));
  const [seen, contested] = [new Map<string, string>(), new Set<string>()];
  for (const [label, value] of groups.flatMap(({ marks }) => [...(marks ?? [])])) {
    if ((seen.get(label) ?? value) !== value) contested.add(label);
    seen.set(label, value);
  }
  const valuesOf = ({ marks }: (typeof groups)[number]) => [...contested].map((label) => marks?.get(label));
  const kinds = [...groupBy(groups, (one) => valuesOf(one).join('|')).values()].map((alike) => ({
    values: alike[0] ? valuesOf(alike[0]) : [],
    entry: alike.map(({ group }) => group).reduce(unite).entries[0],
  }));
  for (const { values, entry } of kinds.filter((kind) => kind.values.includes(undefined))) {
    const [fuller, rival] = kinds.filter(
      (other) => other.entry !== entry && values.every((value, at) => !value || value === other.values[at]),
    );
    if (entry && fuller?.entry && !rival) unite(entry.group, fuller.entry.group);
  }
}

/**
 * Sorts namings into obligors. The evidence is taken strongest first: identifiers, aliases, the name with its legal
 * form, and the name without. None of it joins groups whose marks differ. Only an analyst's merger does.
 */
export class ObligorGroups {
  readonly #entries = new Map<string, Entry>();
  readonly #byKey = new Map<Key, Entry[]>();
  /** Every naming that the facts use. */
  readonly entries: readonly Entry[];
  readonly leis: LeiRecords;
  /** Whom a rating change names. */
  readonly ratedBy: (change: RatingChange) => Naming;
  /** Entries that share a key or an alias, and still are not all one obligor. */
  readonly contested: (readonly Entry[])[];

  constructor(mentions: readonly Mention[], shared: readonly RecordedEvent[]) {
    this.leis = new LeiRecords(shared);
    this.ratedBy = ratedNamings(mentions, shared, this.leis);
    const aliases = this.#enterShared(shared);
    const claimsPrefixes = claimsCusipPrefixes(shared);
    for (const mention of mentions) {
      const entry = this.#enter(mention);
      entry.isHeld = true;
      const prefix = claimsPrefixes ? issuerPrefixKey(mention) : undefined;
      if (prefix && this.#byKey.has(prefix)) this.#claim(entry, prefix);
    }
    this.#enterNamesakes(shared);
    const decisions = decisionsNotUndone(shared).map(({ data }) => ({
      data,
      entries: [data.obligor, ...data.others].map((naming) => this.#enter(naming)),
    }));
    this.#enterLegalNames(shared);
    decisions.forEach(({ data, entries }, place) => {
      if (data.decision !== 'merge') this.#markSides(data, entries, APART + place);
    });

    this.entries = [...this.#entries.values()];
    const sharing: [Key, Entry[]][] = [];
    this.#byKey.forEach((entries, key) => {
      if (entries.length > 1) sharing.push([key, entries]);
    });
    sharing.sort(([a], [b]) => compareText(a, b));
    const under = (kinds: RegExp) => sharing.flatMap(([key, entries]) => (kinds.test(key) ? [entries] : []));
    for (const entries of [...under(/^lei:/), ...under(/^(id|cik|cusip):/), ...aliases]) join(entries);
    const named = under(/^(name|sovereign):/);
    for (const entries of named) for (const alike of groupBy(entries, spellingOf).values()) join(alike);
    for (const entries of named) if (groupsOf(entries).length > 1) join(entries, withForms(entries));

    decisions.forEach(({ data, entries: [first, ...others] }, place) => {
      if (data.decision !== 'merge' || !first) return;
      const isLater = (label: string) => label.startsWith(APART) && Number(label.slice(APART.length)) > place;
      for (const { group } of others)
        if (!differences(first.group.marks, group.marks).some(isLater)) unite(first.group, group);
    });
    this.contested = [...under(/./), ...aliases].filter((entries) => groupsOf(entries).length > 1);
  }

  /** The groups that have a naming with this key. */
  under(key: Key): Group[] {
    return groupsOf(this.#byKey.get(key) ?? []);
  }

  entriesUnder(key: Key): readonly Entry[] {
    return this.#byKey.get(key) ?? [];
  }

  /** A naming that the facts do not use belongs to the one obligor that it can mean, or else stands alone. */
  of(naming: Naming): Group {
    const known = this.#entries.get(idOf(naming));
    if (known) return known.group;
    const entry = newEntry(naming, this.leis);
    const [name, ...identifiers] = entry.keys;
    const named = this.entriesUnder(name);
    const formOf = formsAmong([entry, ...named]);
    const form = formOf(entry);
    const choices = [
      ...identifiers.map((key) => this.entriesUnder(key)),
      named.filter((other) => spellingOf(other) === spellingOf(entry)),
      named.filter((other) => !form || (formOf(other) ?? form) === form),
    ].map((entries) =>
      groupsOf(entries).filter(({ marks }) => differences(entry.group.marks, marks).length === 0),
    );
    const [only, rival] = choices.find((groups) => groups.length > 0) ?? [];
    if (only && !rival) entry.group = only;
    this.#entries.set(idOf(naming), entry);
    return entry.group;
  }

  /** Returns each alias in force, with the record that it is an alias of. */
  #enterShared(shared: readonly RecordedEvent[]): Entry[][] {
    const aliases = new Map<Key, { name: string; owner: Entry }[]>();
    for (const { type, data } of shared) {
      if (type === 'rating.changed' && !data.securityId) {
        const entry = this.#enter(this.ratedBy(data));
        entry.isShared = true;
        if (data.cusipPrefix) this.#claim(entry, cusipPrefixKey(data.cusipPrefix));
      } else if (type === 'obligor.registered') {
        const owner = this.#enter(data);
        owner.isShared = true;
        for (const prefix of data.cusipPrefixes ?? []) this.#claim(owner, cusipPrefixKey(prefix));
        for (const name of data.removedAliases ?? []) aliases.delete(nameKey(name));
        for (const name of data.aliases ?? []) {
          const kept = aliases.get(nameKey(name))?.filter((alias) => alias.owner === owner) ?? [];
          aliases.set(nameKey(name), [...kept, { name, owner }]);
        }
      }
    }
    return [...aliases.values()].flat().map(({ name, owner }) => [owner, this.#enter({ name })]);
  }

  /** Only for a subject that holds one of them, since only a holder is asked which was meant. */
  #enterNamesakes(shared: readonly RecordedEvent[]): void {
    for (const [key, { data }] of latestNamesakes(shared)) {
      const keys = [key, ...data.obligors.map(({ lei }) => keyOfLei(lei))];
      if (!keys.some((one) => this.entriesUnder(one).some(({ isHeld }) => isHeld))) continue;
      for (const obligor of data.obligors) this.#enter(obligor).isShared = true;
    }
  }

  /** GLEIF's names come last, and take no name from anyone: not from a user's aliases, another LEI or a public body,
   * beside whose paper filers often print a counterparty's LEI. */
  #enterLegalNames(shared: readonly RecordedEvent[]): void {
    const records = [...this.leis.descriptions.values()].sort((a, b) => compareText(a.lei, b.lei));
    if (records.length === 0) return;
    const registered = shared.filter(isEvent('obligor.registered'));
    const ruledOn = new Set(
      registered
        .flatMap(({ data }) => [...(data.aliases ?? []), ...(data.removedAliases ?? [])])
        .map(nameKey),
    );
    const namings = [
      ...records.map(({ name, lei }) => ({ name, lei })),
      ...records.flatMap(({ otherNames = [], lei }) => otherNames.map((name) => ({ name, lei }))),
    ];
    for (const naming of namings) {
      const own = { ...distinctionsOf(naming), lei: this.leis.entityOf(naming.lei) };
      const isRival = (entry: Entry) =>
        (entry.group.marks?.get('lei') ?? own.lei) !== own.lei &&
        !areDistinct({ form: own.form }, { form: distinctionsOf(entry.naming).form });
      const isTaken =
        ruledOn.has(nameKey(naming.name)) ||
        this.entriesUnder(nameKey(naming.name)).some(isRival) ||
        this.entriesUnder(keyOfLei(naming.lei)).some((entry) => isPublicBody(entry.naming.name));
      if (!isTaken && !this.#entries.has(idOf(naming))) this.#enter(naming).isReference = true;
    }
  }

  #markSides(decision: ObligorDecision, named: readonly Entry[], label: string): void {
    const sideOf = sidesOf(decision);
    for (const entry of named.flatMap(({ keys }) => keys.flatMap((key) => this.entriesUnder(key)))) {
      const side = sideOf(entry);
      if (side) (entry.group.marks ??= new Map()).set(label, side);
    }
  }

  #enter(naming: Naming): Entry {
    const id = idOf(naming);
    let entry = this.#entries.get(id);
    if (!entry) {
      this.#entries.set(id, (entry = newEntry(naming, this.leis)));
      for (const key of entry.keys) this.#file(entry, key);
    }
    return entry;
  }

  #file(entry: Entry, key: Key): void {
    const filed = this.#byKey.get(key);
    if (!filed) this.#byKey.set(key, [entry]);
    else filed.push(entry);
  }

  #claim(entry: Entry, prefix: Key): void {
    if (entry.keys.includes(prefix)) return;
    entry.keys.push(prefix);
    this.#file(entry, prefix);
  }
}

function newEntry({ name, obligorId, lei, cik }: Naming, leis: LeiRecords): Entry {
  const naming = { name, obligorId, lei, cik };
  const group: Group = { entries: [], marks: undefined };
  const entry = { naming, keys: obligorKeys(naming), isHeld: false, isShared: false, group };
  group.entries = [entry];
  // A branch has an LEI of its own, and is filed under its head office's too.
  const entity = lei && leis.entityOf(lei.toUpperCase());
  if (entity && entity !== lei?.toUpperCase()) entry.keys.push(keyOfLei(entity));
  const own = entity && distinctionsOf(naming).lei && entity;
  if (entry.keys[0].startsWith('sovereign:')) group.marks = new Map([['state', entry.keys[0]]]);
  else if (own) group.marks = new Map([['lei', own]]);
  return entry;
}
