import { filingKeysOf, type DomainEvent } from './catalogue.ts';
import { canonicalJson, contentDigest } from './identity.ts';
import type { Key } from './obligors/keys.ts';

/** Some consecutive events, ready to store. */
export interface SerialisedBatch {
  /** Each one's data as canonical JSON in UTF-8, a line each. JSON holds no raw line feed. */
  readonly documents: Uint8Array<ArrayBuffer>;
  readonly digests: readonly string[];
  /** What each is filed under. */
  readonly keys: readonly (readonly Key[])[];
}

const BATCH_CHARACTERS = 1_000_000;
const BATCH_EVENTS = 5000;

/** A batch at a time, so that one can be stored while the next is made. */
export function* serialise(events: readonly DomainEvent[]): Generator<SerialisedBatch> {
  let [lines, digests, size]: [string[], string[], number] = [[], [], 0];
  for (const [index, event] of events.entries()) {
    const json = canonicalJson(event.data);
    lines.push(json);
    digests.push(contentDigest(event, json));
    size += json.length;
    if (size < BATCH_CHARACTERS && lines.length < BATCH_EVENTS && index < events.length - 1) continue;
    const keys = events.slice(index + 1 - lines.length, index + 1).map(filingKeysOf);
    yield { documents: new TextEncoder().encode(lines.join('\n')), digests, keys };
    [lines, digests, size] = [[], [], 0];
  }
}
