import {
  byEffect,
  compareText,
  isEvent,
  readName,
  sovereignMention,
  type Key,
  type Mention,
  type Naming,
  type RecordedEvent,
} from '@notchwatch/events';
import { restated } from '../core/facts.ts';
import { decisionsNotUndone, type Group } from './obligor-groups.ts';
import { isHeld, ObligorRegister, unqualified, type Named, type Obligor } from './obligor-register.ts';

/** All that is on record about one obligor. */
export interface ObligorOnRecord extends Obligor {
  /** Every key that it is filed under. */
  readonly keys: Key[];
  readonly aliases: string[];
  /** Every way in which the facts refer to it. */
  readonly namings: Naming[];
  readonly parent?: string;
  /** Latest first. */
  readonly ratingChanges: RecordedEvent<'rating.changed'>[];
  /** Those that stand, latest first. */
  readonly decisions: RecordedEvent<'obligors.decided'>[];
  /** Whether a naming means this obligor. */
  is(named: Named): boolean;
}

function groupsMeant(register: ObligorRegister, wanted: Key | Naming): Group[] {
  if (typeof wanted !== 'string') {
    const { entries } = register.groupOf(wanted);
    const filed = entries.flatMap(({ keys }) => register.groups.under(keys[0]));
    const own = filed.filter((group) => group.entries === entries);
    // A name alone may be that of several obligors.
    return own.length > 0 ? own.slice(0, 1) : (wanted.lei ?? wanted.obligorId ?? wanted.cik) ? [] : filed;
  }
  const groups = register.groups.under(unqualified(wanted));
  const exact = groups.filter((group) => {
    const { key, lei } = register.obligorOf(group);
    return key === wanted || `${unqualified(key)}/${lei}` === wanted;
  });
  return exact.length > 0 ? exact : groups.toSorted((a, b) => Number(isHeld(b)) - Number(isHeld(a)));
}

/** Picks out of `shared` what concerns each obligor that a key or a naming can mean. `mentions` can show that two names are one. */
export function obligorsOnRecord(
  wanted: Key | Naming,
  mentions: readonly Mention[],
  shared: readonly RecordedEvent[],
): ObligorOnRecord[] {
  const sorted = shared.toSorted(byEffect);
  // A sovereign can stand behind holdings that never name it.
  const country = typeof wanted === 'string' ? /^sovereign:([A-Z]{2})$/.exec(wanted)?.[1] : undefined;
  const register = new ObligorRegister([...mentions, ...sovereignMention(country)], sorted);
  return groupsMeant(register, wanted).map((group) => {
    const is = (named: Named) => register.groups.of(named) === group;
    const obligor = register.obligorOf(group);
    const records = sorted.filter(isEvent('obligor.registered')).filter(({ data }) => is(data));
    const otherNames = new Map(group.entries.map(({ naming: { name } }) => [readName(name).words, name]));
    otherNames.delete(readName(obligor.name).words);
    return {
      ...obligor,
      keys: [...new Set([unqualified(obligor.key), ...group.entries.flatMap(({ keys }) => keys)])],
      aliases: [...otherNames.values()].sort(compareText),
      namings: group.entries.map(({ naming }) => naming).sort((a, b) => compareText(a.name, b.name)),
      parent:
        restated(records).parent ??
        mentions.find((mention) => mention.parent && is(mention))?.parent ??
        register.parents(obligor)[0]?.name,
      ratingChanges: sorted
        .filter(isEvent('rating.changed'))
        .filter(({ data }) => is(register.groups.ratedBy(data)))
        .reverse(),
      decisions: decisionsNotUndone(sorted)
        .filter(({ data }) => [data.obligor, ...data.others].some(is))
        .reverse(),
      is,
    };
  });
}
