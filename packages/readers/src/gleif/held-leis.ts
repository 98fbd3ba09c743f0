import { isLei, subjectIdOf, type DomainEvent } from '@notchwatch/events';

function collect(value: unknown, found: Set<string>): void {
  if (typeof value !== 'object' || value === null) return;
  if (Array.isArray(value)) return value.forEach((item) => collect(item, found));
  for (const name in value) {
    const part = (value as Record<string, unknown>)[name];
    if (typeof part === 'object') collect(part, found);
    else if (name === 'lei' && typeof part === 'string') found.add(part);
  }
}

/** The LEIs in subjects' own facts and in registrations. A rating feed has those of the whole market, which do not count. */
export function leisIn(events: readonly DomainEvent[]): string[] {
  const found = new Set<string>();
  for (const event of events)
    if (event.type === 'obligor.registered' || subjectIdOf(event)) collect(event.data, found);
  return [...found].map((lei) => lei.toUpperCase()).filter(isLei);
}
