import { createHash } from 'node:crypto';
import type { DomainEvent, RecordedEvent } from './catalogue.ts';
import { compareText } from './dates.ts';

/** JSON with sorted keys and no undefined values, so that equal content gives equal text. */
export function canonicalJson(value: unknown): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'null';
  if (Array.isArray(value)) return `[${value.map(canonicalJson).join(',')}]`;
  const record = value as Record<string, unknown>;
  let fields = '';
  for (const key of Object.keys(record).sort()) {
    if (record[key] !== undefined) fields += `,${JSON.stringify(key)}:${canonicalJson(record[key])}`;
  }
  return `{${fields.slice(1)}}`;
}

/** 128 bits of SHA-256, in hex. */
export const digest = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 32);

/** The identity of an event's content, whatever `id` it came with. Pass `dataJson` if it is already at hand. */
export function contentDigest(event: DomainEvent, dataJson = canonicalJson(event.data)): string {
  return digest(`${event.type}\n${event.effectiveDate}\n${event.revision ?? 0}\n${dataJson}`);
}

/** Gives events the identity and order of arrival that storing them would, and drops repeats. */
export function recordInMemory(events: readonly DomainEvent[], firstSequence = 1): RecordedEvent[] {
  const recorded = new Map<string, RecordedEvent>();
  for (const event of events) {
    const id = event.id ?? contentDigest(event);
    if (!recorded.has(id)) recorded.set(id, { ...event, id, sequence: firstSequence + recorded.size });
  }
  return [...recorded.values()];
}

/** The order in which facts take effect. Arrival decides only between equal dates and revisions. */
export function byEffect(a: RecordedEvent, b: RecordedEvent): number {
  return (
    compareText(a.effectiveDate, b.effectiveDate) ||
    (a.revision ?? 0) - (b.revision ?? 0) ||
    a.sequence - b.sequence
  );
}
