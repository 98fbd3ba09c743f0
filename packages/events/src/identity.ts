import { subjectIdOf, traitsOf, type DomainEvent, type RecordedEvent } from './catalogue.ts';
import { compareText } from './dates.ts';
import { digest } from './digest.ts';

/** The keys of the last object seen in a list, and their order. The items of a list mostly have the same ones. */
interface Shape {
  keys: string[];
  sorted: string[];
}

function withSortedKeys(value: unknown, last: Shape): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) {
    const shape = { keys: [], sorted: [] };
    return value.map((item) => withSortedKeys(item, shape));
  }
  const keys = Object.keys(value);
  if (keys.length !== last.keys.length || keys.some((key, index) => key !== last.keys[index])) {
    [last.keys, last.sorted] = [keys, keys.length > 1 ? keys.toSorted() : keys];
  }
  const copy: Record<string, unknown> = keys.includes('__proto__') ? Object.create(null) : {};
  for (const key of last.sorted) {
    const field = (value as Record<string, unknown>)[key];
    copy[key] = typeof field === 'object' ? withSortedKeys(field, { keys: [], sorted: [] }) : field;
  }
  return copy;
}

/**
 * JSON with sorted keys (whole numbers first, in their own order) and no undefined values, so that equal content gives
 * equal text. Stored digests and the audit trail's hashes rest on it, so its output must never change.
 */
export const canonicalJson = (value: unknown): string =>
  JSON.stringify(withSortedKeys(value, { keys: [], sorted: [] })) ?? 'null';

/** The identity of an event's content, whatever `id` it came with. Pass `dataJson` if it is already at hand. */
export function contentDigest(
  event: { type: string; effectiveDate: string; revision?: number; data: object },
  dataJson = canonicalJson(event.data),
): string {
  return digest(`${event.type}\n${event.effectiveDate}\n${event.revision ?? 0}\n${dataJson}`);
}

/** Gives events the identity and order of arrival that storing them would, and drops repeats. */
export function recordInMemory(events: readonly DomainEvent[], firstSequence = 1): RecordedEvent[] {
  const slotOf = (event: DomainEvent) =>
    event.id === undefined && traitsOf(event.type).snapshot
      ? `${event.type} ${event.effectiveDate} ${subjectIdOf(event)}`
      : undefined;
  const rivals = new Map<string | undefined, number>();
  for (const slot of events.map(slotOf)) rivals.set(slot, (rivals.get(slot) ?? 0) + 1);

  const recorded = new Map<string, RecordedEvent>();
  for (const event of events) {
    const [slot, sequence] = [slotOf(event), firstSequence + recorded.size];
    let id = event.id;
    const identify = () => (id ??= contentDigest(event));
    // A portfolio is slow to digest, and the only one of its subject and date cannot be a repeat.
    if (slot && rivals.get(slot) === 1) {
      recorded.set(slot, {
        ...event,
        sequence,
        get id() {
          return identify();
        },
      });
    } else if (!recorded.has(identify())) recorded.set(identify(), { ...event, id: identify(), sequence });
  }
  return [...recorded.values()];
}

type Dated = Pick<RecordedEvent, 'effectiveDate' | 'revision' | 'sequence'>;

/** The order in which facts take effect. Arrival decides only between equal dates and revisions. */
export function byEffect(a: Dated, b: Dated): number {
  return (
    compareText(a.effectiveDate, b.effectiveDate) ||
    (a.revision ?? 0) - (b.revision ?? 0) ||
    a.sequence - b.sequence
  );
}
