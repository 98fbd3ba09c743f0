import { typesWith } from '@notchwatch/events';
import { chore, type Running, type Runtime } from '@notchwatch/runtime';
import { AUDIT_CHANNEL, publishAuditOnce, type AuditEntry } from '@notchwatch/store';
import { wakeOnNotice } from '../wakeups.ts';
import type { Kafka, KafkaRecord } from './kafka.ts';

const BATCH = 500;
/** A net under LISTEN, for entries that another replica took and then died with. */
const POLL_MS = 10_000;
const ACTIONS: readonly string[] = typesWith('action');

const recordOf = (entry: AuditEntry): KafkaRecord => ({
  key: entry.subjectId ?? undefined,
  value: Buffer.from(JSON.stringify(entry)),
  headers: { type: entry.type, position: String(entry.position) },
});

/** Publishes alerts and rating actions from the audit trail: at least once, and in order for each subject. */
export async function startPublisher({ database, log }: Runtime, kafka: Kafka): Promise<Running> {
  async function publish(entries: AuditEntry[]): Promise<void> {
    await kafka.send('alerts', entries.filter(({ type }) => type.startsWith('alert.')).map(recordOf));
    await kafka.send('rating-actions', entries.filter(({ type }) => ACTIONS.includes(type)).map(recordOf));
  }
  const publishing = chore(
    'Publishing to Kafka',
    POLL_MS,
    log,
    async () => {
      if ((await publishAuditOnce(database, 'kafka', BATCH, publish)) === BATCH) publishing.wake();
    },
    { brief: true },
  );
  return wakeOnNotice(publishing, { database, log }, AUDIT_CHANNEL);
}
