import {
  areDistinct,
  byEffect,
  compareText,
  distinctionsOf,
  heldLeiId,
  heldLeisIn,
  isEvent,
  nameKey,
  ratedObligorKeys,
  subjectIdOf,
  traitsOf,
  type EventOf,
  type HeldLei,
  type Key,
  type Mention,
  type Naming,
  type RatingChange,
  type RecordedEvent,
} from '@notchwatch/events';
import { groupBy } from '../core/arithmetic.ts';
import type { LeiRecords } from './lei-records.ts';

export type Namesakes = EventOf<'namesakes.held'>;

/** Two obligors were two before the book held either, so the fact holds for reports of every date. */
const ALWAYS = '1900-01-01';

/** The event for all that the book holds under one name's key. It lists nobody unless there are two LEIs. */
export function namesakesAmong(name: string, held: readonly HeldLei[]): Namesakes {
  const distinct = [...new Map(held.map((one) => [heldLeiId(one), one]))]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, one]) => one);
  const obligors = new Set(distinct.map(({ lei }) => lei)).size > 1 ? distinct : [];
  return {
    type: 'namesakes.held',
    effectiveDate: ALWAYS,
    data: { name: obligors[0]?.name ?? name, obligors },
  };
}

/** The subjects' events that count. An amended report has been replaced. */
export function notAmended<
  Event extends Pick<RecordedEvent, 'type' | 'effectiveDate' | 'revision' | 'sequence'>,
>(events: readonly Event[], subjectOf: (event: Event) => string | undefined): Event[] {
  const placeOf = (event: Event) =>
    traitsOf(event.type).snapshot ? `${event.type} ${event.effectiveDate} ${subjectOf(event)}` : event;
  return [...new Map(events.toSorted(byEffect).map((event) => [placeOf(event), event])).values()];
}

/** Spares listing the parties of a portfolio that has no LEI. */
const mayPrintLei = ({ type, data }: RecordedEvent): boolean =>
  type !== 'holdings.reported' ||
  data.liquidityLines !== undefined ||
  data.holdings.some(({ lei, supports, derivative }) => lei ?? supports ?? derivative);

/** What a book that held these events would record of its namesakes, with no database. */
export function namesakesIn(events: readonly RecordedEvent[]): Namesakes[] {
  const own = events.filter((event) => subjectIdOf(event) !== undefined);
  const held = notAmended(own, subjectIdOf).flatMap((event) => (mayPrintLei(event) ? heldLeisIn(event) : []));
  return [...groupBy(held, ({ name }) => nameKey(name)).values()]
    .map((alike) => namesakesAmong('', alike))
    .filter(({ data }) => data.obligors.length > 0);
}

/** For each name's key, its highest revision. */
export const latestNamesakes = (events: readonly RecordedEvent[]) =>
  new Map(
    events
      .filter(isEvent('namesakes.held'))
      .sort(byEffect)
      .map((event) => [nameKey(event.data.name), event]),
  );

/** Shared facts without the namesakes that have been revised or taken away. */
export const withNamesakesInForce = (shared: readonly RecordedEvent[]): RecordedEvent[] => [
  ...shared.filter(({ type }) => type !== 'namesakes.held'),
  ...[...latestNamesakes(shared).values()].filter(({ data }) => data.obligors.length > 0),
];

/**
 * Gives the naming that a rating change is about. A name with no identifier takes the LEI of one of its namesakes if the
 * change's country is that one's, and every other is known to be elsewhere.
 */
export function ratedNamings(
  mentions: readonly Mention[],
  shared: readonly RecordedEvent[],
  leis: LeiRecords,
): (change: RatingChange) => Naming {
  let byName: Map<Key, Mention[]> | undefined;
  const known = (): Mention[] => [
    ...mentions,
    ...[...latestNamesakes(shared).values()].flatMap(({ data }) => data.obligors),
    ...shared.filter(isEvent('obligor.registered')).map(({ data }) => ({ ...data, parent: undefined })),
    ...leis.descriptions.values(),
  ];
  return (change) => {
    const { issuer: name, obligorId, lei, cik, country } = change;
    const naming = { name, obligorId, lei, cik };
    if (!country || ratedObligorKeys(change).length > 1) return naming;
    byName ??= groupBy(
      known().filter((one) => one.lei && distinctionsOf(one).lei),
      (one) => nameKey(one.name),
    );
    const candidates = groupBy(
      (byName.get(nameKey(name)) ?? []).filter(
        (one) => !areDistinct(distinctionsOf(one), distinctionsOf(naming)),
      ),
      (one) => leis.entityOf(one.lei?.toUpperCase() ?? ''),
    );
    const isThere = (some: readonly Mention[]) => some.some((one) => one.country === country);
    const [only, rival] = [...candidates].filter(
      ([, some]) => isThere(some) || some.every((one) => !one.country),
    );
    return candidates.size > 1 && only && !rival && isThere(only[1]) ? { ...naming, lei: only[0] } : naming;
  };
}
