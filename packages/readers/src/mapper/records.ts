import { parseEvent, subjectIdOf, traitsOf, type DomainEvent } from '@notchwatch/events';

type Flat = Record<string, string | number | boolean>;

const isPlain = (value: unknown): value is Flat[string] => value !== undefined && !(value instanceof Object);

/** A part that holds others, such as a list of ratings, as the text of all that is in it. */
const textIn = (value: unknown): string =>
  isPlain(value)
    ? String(value)
    : Object.values(value ?? {})
        .map(textIn)
        .filter(Boolean)
        .join(Array.isArray(value) ? '; ' : ' ');

const flattened = (values: object): Flat =>
  Object.fromEntries(
    Object.entries(values).flatMap(([name, value]: [string, unknown]) => {
      const flat = isPlain(value) ? value : textIn(value).slice(0, 200);
      return flat === '' ? [] : [[name, flat]];
    }),
  );

/** A reader builds its fields in any order. Parsed, they are in their schema's, which leads with the names. */
function inSchemaOrder(event: DomainEvent): DomainEvent {
  const parsed = parseEvent(event);
  return 'event' in parsed ? parsed.event : event;
}

/** The first holdings, loans or other items that the events hold, each with its subject and date. */
export function firstRecords(events: readonly DomainEvent[], most: number): Flat[] {
  return events
    .slice(0, most)
    .map(inSchemaOrder)
    .flatMap((event) => {
      const lists = traitsOf(event.type).snapshot ? Object.values(event.data).filter(Array.isArray) : [];
      const [longest] = lists.toSorted((a, b) => b.length - a.length) as object[][];
      const about = { subjectId: subjectIdOf(event), date: event.effectiveDate };
      return (longest?.slice(0, most) ?? [event.data]).map((item) => flattened({ ...about, ...item }));
    })
    .slice(0, most);
}
