import { canonicalJson, contentDigest, traitsOf, type DomainEvent } from '@notchwatch/events';
import { readFile, type Reading, type ReadOptions, type SourceFile } from '@notchwatch/readers';
import type { Serialised } from '@notchwatch/store';
import { yieldToOthers } from '@notchwatch/store/threads';

/** Where `serialised` is given, it has each event's whole content, and snapshots in `events` have lost their rows. */
export interface SerialisedReading extends Reading {
  readonly serialised?: readonly Serialised[];
}

yieldToOthers();

/** Copying a portfolio's objects to the main thread would cost as much as reading them, and it needs only the text. */
function withoutRows(event: DomainEvent): DomainEvent {
  if (!traitsOf(event.type).snapshot) return event;
  const fields = Object.entries(event.data).map(([name, value]) => [name, Array.isArray(value) ? [] : value]);
  return { ...event, data: Object.fromEntries(fields) };
}

export default async function read({
  file,
  options,
}: {
  file: SourceFile;
  options: ReadOptions;
}): Promise<SerialisedReading[]> {
  return (await readFile(file, options)).map((reading) => ({
    ...reading,
    events: reading.events.map(withoutRows),
    serialised: reading.events.map((event) => {
      const json = canonicalJson(event.data);
      return { json, digest: contentDigest(event, json) };
    }),
  }));
}
