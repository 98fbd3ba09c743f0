import { isLei, subjectIdOf, type DomainEvent } from '@notchwatch/events';

function collect(value: unknown, found: Set<string>): void {
  if (typeof value !== 'object' || value === null) return;
  if ('lei' in value && typeof value.lei === 'string') found.add(value.lei);
  for (const part of Array.isArray(value) ? value : Object.values(value)) collect(part, found);
}

/** The LEIs in subjects' own facts and in registrations. A rating feed has those of the whole market, which do not count. */
export function leisIn(events: readonly DomainEvent[]): string[] {
  const found = new Set<string>();
  for (const event of events)
    if (event.type === 'obligor.registered' || subjectIdOf(event)) collect(event.data, found);
  return [...found].map((lei) => lei.toUpperCase()).filter(isLei);
}
