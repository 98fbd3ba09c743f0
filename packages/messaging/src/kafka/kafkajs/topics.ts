import { setTimeout as sleep } from 'node:timers/promises';
import type { Admin, ITopicConfig } from 'kafkajs';

const LEADER_ATTEMPTS = 100;
const LEADER_PAUSE_MS = 200;

async function create(admin: Admin, topic: ITopicConfig): Promise<void> {
  // One at a time: kafkajs takes "already exists" in its stride only when it is the answer for them all.
  await admin
    .createTopics({ topics: [topic], waitForLeaders: false, timeout: 20_000 })
    .catch((error: unknown) => {
      const { errors } = (error instanceof Error && error.cause ? error.cause : error) as {
        errors?: unknown[];
      };
      throw new Error(`The topic ${topic.topic} could not be created`, { cause: errors?.[0] ?? error });
    });
}

/**
 * Creates those that are missing, and waits for their leaders. Under KRaft a broker learns of a topic a moment after
 * the controller has made it, and kafkajs's own wait takes that for a failure (its issue 1563).
 */
export async function ensureTopics(admin: Admin, topics: readonly ITopicConfig[]): Promise<void> {
  const existing = await admin.listTopics();
  const missing = topics.filter(({ topic }) => !existing.includes(topic));
  if (missing.length === 0) return;
  await Promise.all(missing.map((topic) => create(admin, topic)));

  const names = missing.map(({ topic }) => topic);
  for (let attempt = 0; attempt < LEADER_ATTEMPTS; attempt++) {
    const known = await admin.listTopics();
    if (names.every((name) => known.includes(name))) {
      const metadata = await admin.fetchTopicMetadata({ topics: names });
      if (metadata.topics.every(({ partitions }) => partitions.every(({ leader }) => leader >= 0))) return;
    }
    await sleep(LEADER_PAUSE_MS);
  }
  throw new Error(`No broker has taken the lead of ${names.join(', ')}`);
}
