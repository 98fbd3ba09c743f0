import {
  byEffect,
  compareText,
  filingKeysOf,
  isEvent,
  nameKey,
  obligorKeys,
  type Key,
  type Mention,
  type RecordedEvent,
} from '@notchwatch/events';
import { restated } from '../core/facts.ts';
import { ObligorRegister, type Obligor } from './obligor-register.ts';

/** All that is on record about one obligor. */
export interface ObligorOnRecord extends Obligor {
  /** Every key that means it. */
  readonly keys: Key[];
  readonly aliases: string[];
  readonly parent?: string;
  /** Latest first. */
  readonly ratingChanges: RecordedEvent<'rating.changed'>[];
}

/** Picks out of `shared` what concerns the obligor with this key. `mentions` can show that two names are one. */
export function obligorOnRecord(
  key: Key,
  mentions: readonly Mention[],
  shared: readonly RecordedEvent[],
): ObligorOnRecord | undefined {
  const sorted = shared.toSorted(byEffect);
  const register = new ObligorRegister(mentions, sorted);
  const isIt = (name: string) => register.keyOf(name) === register.root(key);
  const records = sorted.filter(isEvent('obligor.registered')).filter(({ data }) => isIt(data.name));
  const ratingChanges = sorted
    .filter(isEvent('rating.changed'))
    .filter(({ data }) => isIt(data.issuer))
    .reverse();
  const mentioned = mentions.filter(({ name }) => isIt(name));

  const names = [
    ...records.flatMap(({ data }) => [data.name, ...(data.aliases ?? [])]),
    ...mentioned.map(({ name }) => name),
    ...ratingChanges.map(({ data }) => data.issuer),
  ].filter(isIt);
  if (names[0] === undefined) return undefined;
  const obligor = register.obligor(names[0]);
  const keys = [
    obligor.key,
    ...mentioned.flatMap(obligorKeys),
    ...[...records, ...ratingChanges].flatMap(filingKeysOf),
  ];
  const otherNames = new Map(names.map((name) => [nameKey(name), name]));
  otherNames.delete(nameKey(obligor.name));
  return {
    ...obligor,
    keys: [...new Set(keys)].filter((candidate) => register.root(candidate) === obligor.key),
    aliases: [...otherNames.values()].sort(compareText),
    parent: restated(records).parent ?? mentioned.find(({ parent }) => parent)?.parent,
    ratingChanges,
  };
}

const pairsOf = (text: string): Set<string> =>
  new Set(Array.from({ length: text.length - 1 }, (_, at) => text.slice(at, at + 2)));

/** How alike two normalised names are, from 0 to 1: the Dice coefficient of their letter pairs. */
export function likeness(a: string, b: string): number {
  const [left, right] = [pairsOf(a), pairsOf(b)];
  return (2 * [...left].filter((pair) => right.has(pair)).length) / (left.size + right.size || 1);
}
