import type { MessagePort } from 'node:worker_threads';
import {
  keepingHeldLeis,
  keepingJudgements,
  serialise,
  traitsOf,
  type DomainEvent,
  type SerialisedBatch,
} from '@notchwatch/events';
import {
  leisIn,
  readFile,
  sampleFile,
  type Reading,
  type ReadOptions,
  type SourceFile,
} from '@notchwatch/readers';
import { yieldToOthers } from '@notchwatch/runtime/threads';
import { isList, sizeOf, type ReportSize } from '@notchwatch/surveillance';

export interface ReadingTask {
  readonly file: SourceFile;
  readonly options: ReadOptions;
  readonly port: MessagePort;
}

/** Each reading is followed by the batches of its events, and the last by the end. */
export type Sent =
  | { readonly reading: Reading; readonly sizes: readonly (ReportSize | undefined)[] }
  | { readonly batch: SerialisedBatch }
  | { readonly end: true };

yieldToOthers();

/** Copying a portfolio's objects to the main thread would cost as much as reading them, and it needs only the text. */
function withoutRows(event: DomainEvent): DomainEvent {
  if (!traitsOf(event.type).snapshot) return event;
  const fields = Object.entries(event.data).map(([name, value]) => [name, Array.isArray(value) ? [] : value]);
  return keepingHeldLeis(event, keepingJudgements(event, { ...event, data: Object.fromEntries(fields) }));
}

export const sample = (task: Parameters<typeof sampleFile>) => sampleFile(...task);

export default async function read({ file, options, port }: ReadingTask): Promise<void> {
  const send = (sent: Sent, ...moved: ArrayBuffer[]) => port.postMessage(sent, moved);
  for (const reading of await readFile(file, options)) {
    send({
      reading: { ...reading, leis: leisIn(reading.events), events: reading.events.map(withoutRows) },
      sizes: reading.events.map((event) => (isList(event) ? sizeOf(event) : undefined)),
    });
    for (const batch of serialise(reading.events)) send({ batch }, batch.documents.buffer);
  }
  send({ end: true });
}
