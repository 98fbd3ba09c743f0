import {
  mentionsOf,
  traitsOf,
  type Holding,
  type Key,
  type Mention,
  type RecordedEvent,
} from '@notchwatch/events';
import { groupBy } from '../core/arithmetic.ts';
import { mentionsBy } from '../core/per-report.ts';
import type { CreditBook } from './credit-book.ts';

const securityOf = ({ securityId, isin }: Mention) => securityId ?? isin;

/** The names for which no mention gives this field. */
function namedWithout(
  mentions: readonly Mention[],
  field: (mention: Mention) => string | undefined,
): Set<string> {
  const names = new Set(mentions.filter((mention) => !field(mention)).map(({ name }) => name));
  if (names.size > 0) for (const mention of mentions) if (field(mention)) names.delete(mention.name);
  return names;
}

/** The names that one report gave for something which the next still lists, without them and with none in their place. */
function leftOut(before: readonly Mention[], now: readonly Mention[]): string[] {
  const names: string[] = [];
  let byItem: Map<string, Mention[]> | undefined;
  let withoutParent: Set<string> | undefined;
  let withoutSecurity: Set<string> | undefined;
  for (const { name, parent, securityId, through, role } of before) {
    if (through !== undefined) {
      byItem ??= groupBy(now, (other) => other.through ?? other.securityId ?? other.name);
      const same = byItem.get(through) ?? [];
      // A property names nobody but its tenant, so one that is still listed cannot be told from one that is sold.
      const isListed = same.length > 0 || role === 'main tenant';
      if (isListed && !same.some((other) => other.role === role)) names.push(name);
      continue;
    }
    if (parent && (withoutParent ??= namedWithout(now, (other) => other.parent)).has(name))
      names.push(parent);
    if (securityId && (withoutSecurity ??= namedWithout(now, securityOf)).has(name)) names.push(name);
  }
  return names;
}

/** Whether a holding names nobody but its issuer. */
const namesIssuerAlone = ({ parent, supports, collateral, derivative }: Holding): boolean =>
  !parent && !supports && !collateral && !derivative;

/** Where the later report identifies a security of every issuer, a holding that names nobody else can lose nothing. */
function mentionsAtStake(before: RecordedEvent, now: readonly Mention[]): readonly Mention[] {
  if (before.type !== 'holdings.reported' || namedWithout(now, securityOf).size > 0)
    return mentionsBy(before);
  const holdings = before.data.holdings.filter((holding) => !namesIssuerAlone(holding));
  return mentionsOf({ ...before, data: { ...before.data, holdings } });
}

const LEFT_OUT = new WeakMap<
  object,
  { readonly before: WeakSet<object>; readonly names: readonly string[] }
>();

/** It follows from the two reports alone. The later one does not keep the earlier in memory. */
function leftOutBetween(before: RecordedEvent, now: RecordedEvent): readonly string[] {
  const known = LEFT_OUT.get(now.data);
  if (known?.before.has(before.data)) return known.names;
  const mentions = mentionsBy(now);
  const names = leftOut(mentionsAtStake(before, mentions), mentions);
  LEFT_OUT.set(now.data, { before: new WeakSet([before.data]), names });
  return names;
}

/** Parties whose ratings no longer reach the subject only because its latest report has left a field empty. */
export function omittedParties(own: readonly RecordedEvent[], credit: CreditBook): Key[] | undefined {
  const snapshots = groupBy(
    own.filter(({ type }) => traitsOf(type).snapshot),
    ({ type }) => type,
  );
  const names = [...snapshots.values()].flatMap(([before, now]) =>
    before && now ? leftOutBetween(before, now) : [],
  );
  return names.length > 0
    ? [...new Set(names.map((name) => credit.obligor({ name }).key))].sort()
    : undefined;
}
