import {
  byEffect,
  filingKeysOf,
  lookupKeys,
  ratedObligorKeys,
  type Key,
  type Mention,
  type RatingChange,
  type RecordedEvent,
} from '@notchwatch/events';
import { indexShared } from '../core/facts.ts';
import { isHeld, ObligorRegister } from './obligor-register.ts';
import { proposalsIn, type Proposal } from './proposals.ts';

const LIKELY_LISTED = 3;

/** For each of these obligors, by its key: the names on record that it may be, likeliest first. */
export function likelyMatches(
  obligors: readonly (Mention & { readonly key: Key })[],
  shared: readonly RecordedEvent[],
): Map<Key, string[]> {
  const index = indexShared(shared);
  return new Map(
    obligors.map(({ key, ...mention }) => {
      const facts = new Set(lookupKeys(mention).flatMap((lookup) => index.get(lookup) ?? []));
      const proposals = proposalsIn(new ObligorRegister([mention], [...facts].sort(byEffect)));
      return [key, [...new Set(proposals.map(({ other }) => other.naming.name))].slice(0, LIKELY_LISTED)];
    }),
  );
}

/**
 * Whether a rating change reaches the book, or nearly does. `alike` are the held names that look up one of its near keys. Where a subject
 * looks it up and holds no namesake, it is reached by an identifier, an alias or a role.
 */
export function matchesOfChange(
  change: RatingChange,
  alike: readonly Mention[],
  rulings: readonly RecordedEvent[],
  isLookedUp: boolean,
): { isMatched: boolean; proposal?: Proposal } {
  const keys = ratedObligorKeys(change);
  const own = rulings
    .filter((ruling) => filingKeysOf(ruling).some((key) => keys.includes(key)))
    .sort(byEffect);
  const event = { id: '', sequence: 0, effectiveDate: '', type: 'rating.changed', data: change } as const;
  const register = new ObligorRegister(alike, [...own, event]);
  const group = register.groupOf(register.groups.ratedBy(change));
  const isKeptOut = register.groups.entriesUnder(keys[0]).some((entry) => entry.isHeld);
  const isRuledOn = own.some(({ type, data }) => type === 'obligors.decided' && data.decision !== 'merge');
  return {
    isMatched: isHeld(group) || (isLookedUp && !isKeptOut && !(isRuledOn && alike.length > 0)),
    proposal: proposalsIn(register).find(({ other }) => other.group === group),
  };
}
