import { mentionsOf, traitsOf, type Key, type Mention, type RecordedEvent } from '@notchwatch/events';
import { groupBy } from '../core/arithmetic.ts';
import type { CreditBook } from './credit-book.ts';

/** The names that one report gave for something which the next still lists, without them and with none in their place. */
function leftOut(before: readonly Mention[], now: readonly Mention[]): string[] {
  const byName = groupBy(now, ({ name }) => name);
  const byItem = groupBy(now, ({ through, securityId, name }) => through ?? securityId ?? name);
  return before.flatMap(({ name, parent, securityId, through, role }) => {
    if (through !== undefined) {
      const same = byItem.get(through) ?? [];
      // A property names nobody but its tenant, so one that is still listed cannot be told from one that is sold.
      const isListed = same.length > 0 || role === 'main tenant';
      return isListed && !same.some((other) => other.role === role) ? [name] : [];
    }
    const same = byName.get(name);
    if (!same) return [];
    return [
      ...(parent && !same.some((other) => other.parent) ? [parent] : []),
      ...(securityId && !same.some((other) => other.securityId ?? other.isin) ? [name] : []),
    ];
  });
}

/** Parties whose ratings no longer reach the subject only because its latest report has left a field empty. */
export function omittedParties(own: readonly RecordedEvent[], credit: CreditBook): Key[] | undefined {
  const snapshots = groupBy(
    own.filter(({ type }) => traitsOf(type).snapshot),
    ({ type }) => type,
  );
  const names = [...snapshots.values()].flatMap(([before, now]) =>
    before && now ? leftOut(mentionsOf(before), mentionsOf(now)) : [],
  );
  return names.length > 0
    ? [...new Set(names.map((name) => credit.obligor({ name }).key))].sort()
    : undefined;
}
