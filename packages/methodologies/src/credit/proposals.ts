import {
  compareNames,
  compareShortNames,
  LIKENESSES,
  nearFilingKeys,
  nearLookupKeys,
  readName,
  type Key,
  type Naming,
} from '@notchwatch/events';
import { groupBy } from '../core/arithmetic.ts';
import { areKeptApart, formsAmong, type Entry, type Group } from './obligor-groups.ts';
import type { ObligorRegister } from './obligor-register.ts';

/** Likeliest first. "ambiguous" is a name that could mean several obligors, and "namesake" one that differs by an LEI or a legal form. */
export const MATCH_KINDS = ['ambiguous', 'namesake', ...LIKENESSES] as const;

/** Two obligors that may be one. It is put to an analyst, and never applied unasked. */
export interface Proposal {
  readonly held: Entry;
  readonly other: Entry;
  readonly kind: (typeof MATCH_KINDS)[number];
  readonly evidence: string;
}
type Grounds = Pick<Proposal, 'kind' | 'evidence'>;

const leiOf = ({ group }: Entry) => group.marks?.get('lei');
const differ = (a: string | undefined, b: string | undefined): boolean => Boolean(a && b && a !== b);
const label = ({ name, lei }: Naming): string => (lei ? `${name} (LEI ${lei})` : name);

/** For two that share a name, an identifier or an alias, and were not joined. */
function whyApart(held: Entry, other: Entry, sharers: readonly Entry[]): Grounds | undefined {
  const formOf = formsAmong(sharers);
  if (differ(leiOf(held), leiOf(other))) {
    // One spelling under two LEIs is as often a filer's slip as two companies.
    const isSpeltAlike = readName(held.naming.name).spelling === readName(other.naming.name).spelling;
    // An LEI that one of them has only by its spelling rules nothing out.
    const isInferred = !(held.naming.lei && other.naming.lei) && !differ(formOf(held), formOf(other));
    const evidence = `the name is the same, but the LEIs are ${leiOf(held)} and ${leiOf(other)}`;
    return isSpeltAlike || isInferred ? { kind: 'namesake', evidence } : undefined;
  }
  if (differ(formOf(held), formOf(other)))
    return { kind: 'namesake', evidence: 'the names differ only in their legal form' };
  const vague = leiOf(other) || (formOf(other) && !formOf(held) && !leiOf(held)) ? held : other;
  const meant = [...groupBy(sharers, ({ group }) => group)].flatMap(([group, [entry]]) =>
    entry && group !== vague.group ? [label(entry.naming)] : [],
  );
  return {
    kind: 'ambiguous',
    evidence: `"${vague.naming.name}" could mean ${meant.sort().slice(0, 5).join(' or ')}`,
  };
}

/** News that has found its own holding is still in doubt for one under its short or its full name. */
function whyAlike(
  held: Entry,
  other: Entry,
  register: ObligorRegister,
  isAlsoHeld: boolean,
): Grounds | undefined {
  if (differ(leiOf(held), leiOf(other))) return undefined;
  const [a, b] = [held.naming.name, other.naming.name];
  const likeness = (isAlsoHeld ? undefined : compareNames(a, b)) ?? compareShortNames(a, b);
  // Issuing arms are often abroad, but an obligor has one country.
  if (!likeness || likeness.kind === 'finance-arm') return likeness;
  const [here, there] = [held, other].map(({ group }) => register.obligorOf(group).country);
  return differ(here, there) ? undefined : likeness;
}

/** Files swap Inc and Ltd, so two such names may be one obligor unless their countries differ. */
function mayBeSwapped(a: Entry, b: Entry, register: ObligorRegister): boolean {
  const forms = [a, b].map(formsAmong([a, b]));
  const [here, there] = [a, b].map(({ group }) => register.obligorOf(group).country);
  return forms.includes('inc') && forms.includes('ltd') && !differ(here, there);
}

/** Pairs each obligor that the subject holds with those of the shared facts that it may be, likeliest first. */
export function proposalsIn(register: ObligorRegister): Proposal[] {
  const { groups } = register;
  const best = new Map<Group, Map<Group, Proposal>>();
  const rank = ({ kind }: Grounds) => MATCH_KINDS.indexOf(kind);
  function propose(held: Entry, other: Entry, why: () => Grounds | undefined): void {
    const grounds = held.group !== other.group && !areKeptApart(held.group, other.group) && why();
    if (!grounds) return;
    const known = best.get(held.group) ?? new Map<Group, Proposal>();
    const before = known.get(other.group);
    if (!before || rank(grounds) < rank(before)) known.set(other.group, { held, other, ...grounds });
    best.set(held.group, known);
  }
  const announced = groups.entries.filter(({ isShared }) => isShared);
  if (announced.length === 0) return [];
  const heldGroups = new Set<Group>();
  for (const { isHeld, group } of groups.entries) if (isHeld) heldGroups.add(group);

  for (const sharers of groups.contested) {
    const held = sharers.filter(({ group }) => heldGroups.has(group));
    for (const other of sharers.filter(({ isShared }) => isShared)) {
      for (const one of held) {
        const grounds = () => whyApart(one, other, sharers);
        // A change that has found its own holding is in doubt only for a holding that could be either.
        propose(one, other, () =>
          heldGroups.has(other.group) &&
          grounds()?.kind !== 'ambiguous' &&
          !mayBeSwapped(one, other, register)
            ? undefined
            : grounds(),
        );
      }
    }
  }

  const filed = new Map<Key, Entry[]>();
  for (const other of announced) {
    for (const key of nearFilingKeys(other.naming.name)) {
      const alike = filed.get(key);
      if (alike) alike.push(other);
      else filed.set(key, [other]);
    }
  }
  const compare = (held: Entry, other: Entry) => {
    if (held.keys[0] !== other.keys[0])
      propose(held, other, () => whyAlike(held, other, register, heldGroups.has(other.group)));
  };
  for (const { entries } of heldGroups) {
    for (const held of entries)
      for (const key of nearLookupKeys(held.naming.name))
        filed.get(key)?.forEach((other) => compare(held, other));
  }
  return [...best.values()].flatMap((known) => [...known.values()]).sort((a, b) => rank(a) - rank(b));
}
