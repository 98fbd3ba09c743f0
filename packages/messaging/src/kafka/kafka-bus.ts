import { setImmediate as nextTurn } from 'node:timers/promises';
import { together, type Bus } from '@notchwatch/runtime';
import { TOPICS, type Database, type Message, type Topic } from '@notchwatch/store';
import type { Logger } from 'pino';
import { outboxBus } from '../outbox-bus.ts';
import { GROUPS, type Group, type Kafka, type Received } from './kafka.ts';

const READERS = { 'subject.stale': 'rescoring', 'subject.assessed': 'alerts' } as const satisfies Record<
  Topic,
  Group
>;

const PARTITIONS_AT_ONCE = 32;

/** Calls made in one turn of the event loop become one, and share its result. */
export function merging<Item>(handle: (items: Item[]) => Promise<void>): (items: Item[]) => Promise<void> {
  const waiting: Item[][] = [];
  let next: Promise<void> | undefined;
  return (items) => {
    waiting.push(items);
    return (next ??= nextTurn().then(() => {
      next = undefined;
      return handle(waiting.splice(0).flat());
    }));
  };
}

/** Relays the outbox to Kafka, keyed by subject, and delivers from there. A row is deleted once the broker has it. */
export function kafkaBus(database: Database, kafka: Kafka, log: Logger): Bus {
  const outbox = outboxBus(database, log);

  /** A message only wakes its receiver, so one that is not ours can be passed over with nothing lost. */
  function read<Name extends Topic>(topic: Name, { value, origin }: Received): Message<Name>[] {
    try {
      const message = TOPICS[topic].parse(JSON.parse(value.toString())) as Message<Name>;
      if (!message.subjectId.includes('\0')) return [message];
    } catch {
      // Reported below.
    }
    log.warn({ origin }, 'Passed over a message that notchwatch did not write');
    return [];
  }

  return {
    async subscribe(topic, handle) {
      const group: 'rescoring' | 'alerts' = READERS[topic];
      const relay = await outbox.subscribe(topic, (messages) =>
        kafka.send(
          GROUPS[group][0],
          messages.map((message) => ({
            key: message.subjectId,
            value: Buffer.from(JSON.stringify(message)),
          })),
        ),
      );
      // One change reaches subjects on every partition, and they are far cheaper to work together.
      const handleTogether = merging(handle);
      const member = kafka.consume(
        group,
        async (records) => {
          const messages = records.flatMap((record) => read(topic, record));
          if (messages.length > 0) await handleTogether(messages);
        },
        PARTITIONS_AT_ONCE,
      );
      return together([member, relay]);
    },
  };
}
