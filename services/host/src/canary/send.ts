import { GROUPS, type Group, type Kafka } from '@notchwatch/messaging';
import { chore, describeError, unlessAborted, within, type Running, type Runtime } from '@notchwatch/runtime';
import { noteHeldUp, obstacleToWriting, sendCanary } from '@notchwatch/store';

const INBOUND_GROUPS = ['ingestion-urgent', 'ingestion-bulk'] as const;
const KAFKA_MS = 10_000;

export interface WatchedInbound {
  /** For ingestion to read from. */
  readonly kafka: Kafka;
  /** Throws if Kafka is away, or messages have lain unread since the last check. */
  check(): Promise<void>;
}

/** The inbound topics are other systems' to write, so no canary crosses them. Their lag stands in for one. */
export function watchInbound(kafka: Kafka): WatchedInbound {
  const moved = new Set<Group>();
  const lags = new Map<Group, number>();

  async function checkGroup(group: Group): Promise<void> {
    const counts = await Promise.all(GROUPS[group].map((topic) => kafka.count(topic, group)));
    const [before = 0, lag] = [lags.get(group), counts.reduce((sum, count) => sum + count, 0)];
    lags.set(group, lag);
    if (!moved.delete(group) && before > 0 && lag >= before)
      throw new Error(`messages on ${GROUPS[group].join(' or ')} are not being read`);
  }

  return {
    kafka: {
      ...kafka,
      consume: (group, handle, partitionsAtOnce) =>
        kafka.consume(
          group,
          (records) => handle(records).then(() => void moved.add(group)),
          partitionsAtOnce,
        ),
    },
    async check() {
      await within(KAFKA_MS, 'Kafka', Promise.all(INBOUND_GROUPS.map(checkGroup)));
    },
  };
}

/** Ingestion's part: a canary now and at each interval, for as long as it could take facts in. */
export function startCanaries(
  { database, log }: Runtime,
  everySeconds: number,
  inbound?: WatchedInbound,
): Running {
  const stopping = new AbortController();
  const sending = chore('Sending a canary', everySeconds * 1000, log, async () => {
    const obstacle =
      (await obstacleToWriting(database)) ??
      (inbound && (await unlessAborted(inbound.check(), stopping.signal).catch(describeError)));
    if (stopping.signal.aborted) return;
    await (obstacle ? noteHeldUp(database, 'ingestion', obstacle) : sendCanary(database, everySeconds));
  });
  sending.wake();
  return {
    stop() {
      stopping.abort();
      return sending.stop();
    },
  };
}
