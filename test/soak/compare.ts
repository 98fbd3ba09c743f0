import { canonicalJson } from '@notchwatch/events';
import { groupBy } from '@notchwatch/methodologies';
import type { AuditEntry } from '@notchwatch/store';
import type { Expected } from './stream.ts';

export type Row = { readonly key: string } & Readonly<Record<string, unknown>>;
export type Entry = Pick<AuditEntry, 'position' | 'type' | 'subjectId' | 'data'>;
export interface Told {
  readonly position: number;
  readonly summary: string;
}

export interface EndState {
  readonly book: Readonly<Record<'events' | 'subjects' | 'alerts' | 'reviews', readonly Row[]>>;
  /** The audit trail's entries about alerts. */
  readonly trail: readonly Entry[];
  /** The alerts topic, in each partition's order, repeats included. */
  readonly published: readonly Entry[];
  /** Every request that the webhook receiver got, repeats included. */
  readonly deliveries: readonly { readonly id: string; readonly items: readonly Told[] }[];
  readonly deadLetters: number;
}

/** Rows with one key are compared as a list, so one too many or too few is a difference. */
export function differences(what: string, wanted: readonly Row[], found: readonly Row[]): string[] {
  const [a, b] = [wanted, found].map((rows) => groupBy(rows, ({ key }) => key));
  return [...new Set([...a.keys(), ...b.keys()])].flatMap((key) => {
    const [left, right] = [a.get(key) ?? [], b.get(key) ?? []];
    if (left.length !== right.length) return [`${what}: ${key}: ${right.length} instead of ${left.length}`];
    const [was, is] = [canonicalJson(left), canonicalJson(right)];
    return was === is ? [] : [`${what}: ${key}: ${is} instead of ${was}`];
  });
}

const distinct = <Item>(items: readonly Item[]): Item[] => [
  ...new Map(items.map((item) => [canonicalJson(item), item])).values(),
];

/** A repeat is the very same entry, or the very same items under the same delivery id. Anything else is a double. */
export function withoutRepeats({ published, deliveries }: EndState) {
  const once = { published: distinct(published), deliveries: distinct(deliveries) };
  return { ...once, told: once.deliveries.flatMap(({ items }) => items) };
}

/**
 * The topic and the receiver must each have what the book's own trail says, once. A notification tells an alert as it
 * last stood, so where two steps can come close together (`mayMerge`), the later may stand for both.
 */
export function deliveryFaults(state: EndState, { mayMerge = false } = {}): string[] {
  const { published, told } = withoutRepeats(state);
  const bySubject = (entries: readonly Entry[]) =>
    entries.map(({ position, type, subjectId, data }) => ({ key: String(subjectId), position, type, data }));
  const byPosition = (items: readonly Told[]) =>
    items.map(({ position, summary }) => ({ key: `entry ${position}`, summary }));
  const news = state.trail
    .filter(({ type, data }) => (type === 'alert.opened' || type === 'alert.worsened') && !data.mutedBy)
    .filter(
      ({ position, data }, nth, all) =>
        !mayMerge ||
        told.some((item) => item.position === position) ||
        !all.slice(nth + 1).some((later) => later.data.id === data.id),
    )
    .map(({ position, data }) => ({ position, summary: String(data.summary) }));

  const open = new Set<string>();
  const doubled = state.trail.flatMap(({ type, subjectId, data }) => {
    const condition = `${subjectId} ${String(data.key)}`;
    if (type === 'alert.cleared') open.delete(condition);
    if (type !== 'alert.opened') return [];
    if (open.has(condition)) return [`trail: ${condition} was opened while it was open`];
    open.add(condition);
    return [];
  });
  return [
    ...doubled,
    ...differences('alerts topic', bySubject(state.trail), bySubject(published)),
    ...differences('webhook', byPosition(news), byPosition(told)),
    ...(state.deadLetters > 0 ? [`${state.deadLetters} messages went to the dead letters`] : []),
  ];
}

/** Against what the stream was built to cause, so that two runs cannot pass by being wrong alike. */
export function storyFaults({ book }: EndState, expected: readonly Expected[], events: number): string[] {
  const standing = groupBy(
    book.alerts.filter(({ holds }) => holds),
    ({ subjectId }) => String(subjectId),
  );
  const stored = book.events.reduce((sum, { count }) => sum + Number(count), 0);
  return [
    ...(stored === events ? [] : [`${stored} events are stored instead of ${events}`]),
    ...differences(
      'story',
      expected.map(({ subjectId, outcome, kinds }) => ({ key: subjectId, outcome, kinds })),
      book.subjects.map(({ key, outcome }) => ({
        key,
        outcome,
        kinds: (standing.get(key) ?? []).map(({ kind }) => String(kind)).sort(),
      })),
    ),
  ];
}

/** The two books, and every step in the life of every alert. */
export function runDifferences(calm: EndState, disturbed: EndState): string[] {
  const lives = ({ trail }: EndState) =>
    trail.map(({ type, subjectId, data: { key, severity, summary } }) => ({
      key: `${subjectId} ${String(key)}`,
      type,
      severity,
      summary,
    }));
  return [
    ...(['events', 'subjects', 'alerts', 'reviews'] as const).flatMap((part) =>
      differences(part, calm.book[part], disturbed.book[part]),
    ),
    ...differences('history', lives(calm), lives(disturbed)),
  ];
}

const LISTED = 10;
export const firstOf = (run: string, faults: readonly string[]): string[] => [
  ...faults.slice(0, LISTED).map((fault) => `${run}: ${fault.slice(0, 1500)}`),
  ...(faults.length > LISTED ? [`${run}: and ${faults.length - LISTED} more`] : []),
];
