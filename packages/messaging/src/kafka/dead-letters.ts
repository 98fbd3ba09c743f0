import { CodedError } from '@notchwatch/runtime';
import { GROUPS, RecordTooLarge, type Kafka, type KafkaRecord, type Received } from './kafka.ts';

/** A message that could not be stored. Its id is where it first lay: TOPIC:PARTITION:OFFSET. */
export interface DeadLetter {
  readonly id: string;
  readonly key: string | null;
  readonly refusedAt: string;
  readonly reason: string;
}

const OURS = 'dead-letter.';
const REASON_CHARACTERS = 2000;
const LONGEST_HEADER = 500;
const INBOUND = [...GROUPS['ingestion-urgent'], ...GROUPS['ingestion-bulk']];

const theirs = (headers: Received['headers']) =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => !name.startsWith(OURS)));

/** Sets a message aside as it came, with the reason in its headers. */
export async function sendDeadLetter(
  kafka: Kafka,
  record: Received,
  reason: string,
  now: Date,
): Promise<void> {
  const about = (text: string) => ({
    [`${OURS}origin`]: record.origin,
    [`${OURS}topic`]: record.topic,
    [`${OURS}reason`]: text.slice(0, REASON_CHARACTERS),
    [`${OURS}at`]: now.toISOString(),
  });
  const { key, value, headers } = record;
  try {
    await kafka.send('dead-letters', [{ key, value, headers: { ...theirs(headers), ...about(reason) } }]);
  } catch (error) {
    if (!(error instanceof RecordTooLarge)) throw error;
    // It must not block its partition for good. It is still at its origin.
    const note = about(`too large to copy here, so send it again; it was refused because ${reason}`);
    await kafka.send('dead-letters', [
      { key: key?.slice(0, LONGEST_HEADER), value: Buffer.alloc(0), headers: note },
    ]);
  }
}

const letterOf = ({ origin, key, headers }: Received): DeadLetter => ({
  id: headers[`${OURS}origin`] ?? origin,
  key: key ?? null,
  refusedAt: headers[`${OURS}at`] ?? '',
  reason: headers[`${OURS}reason`] ?? 'it was not notchwatch that put it here',
});

/** Oldest first. A letter in parts, or one set aside twice after a crash, is listed once. */
export async function listDeadLetters(kafka: Kafka): Promise<DeadLetter[]> {
  const letters = new Map<string, DeadLetter>();
  await kafka.browse('dead-letters', async (records) => {
    for (const letter of records.map(letterOf)) letters.set(letter.id, letter);
  });
  return [...letters.values()];
}

/**
 * Sends letters back to their topics, or discards them, and returns which. With no ids it takes them all.
 * Kafka deletes only from the front of a topic, so the letters that stay are first written again at its end.
 */
export async function clearDeadLetters(
  kafka: Kafka,
  fate: 'replay' | 'discard',
  ids?: readonly string[],
): Promise<DeadLetter[]> {
  if (ids) {
    const known = new Set((await listDeadLetters(kafka)).map(({ id }) => id));
    const unknown = ids.filter((id) => !known.has(id));
    if (unknown.length > 0)
      throw new CodedError('not-found', `There is no dead letter ${unknown.join(', ')}.`);
  }
  const cleared = new Map<string, DeadLetter>();
  const remove = await kafka.browse('dead-letters', async (records) => {
    const staying: KafkaRecord[] = [];
    for (const record of records) {
      const { key, value, headers } = record;
      const letter = letterOf(record);
      const topic = INBOUND.find((name) => name === headers[`${OURS}topic`]);
      if ((ids && !ids.includes(letter.id)) || (fate === 'replay' && !topic)) {
        staying.push({ key, value, headers });
        continue;
      }
      if (fate === 'replay' && topic) await kafka.send(topic, [{ key, value, headers: theirs(headers) }]);
      cleared.set(letter.id, letter);
    }
    await kafka.send('dead-letters', staying);
  });
  await remove();
  return [...cleared.values()];
}
