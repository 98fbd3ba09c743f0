import { KAFKA_TOPICS } from '@notchwatch/messaging';
import { readBacklog } from '@notchwatch/store';
import kafkajs, { type Admin } from 'kafkajs';
import { readPublished } from '../distributed/kcat.ts';
import { until } from '../distributed/servers/hosts.ts';
import { event } from '../support/events.ts';
import type { Deployment } from './deployment.ts';
import type { Servers } from './harness.ts';

/** Tries until it gets an answer, each time on new connections. */
const ask = <Answer>({ kafka }: Servers, what: string, question: (admin: Admin) => Promise<Answer | false>) =>
  until(what, async () => {
    const admin = new kafkajs.Kafka({ brokers: kafka.addresses, logLevel: kafkajs.logLevel.NOTHING }).admin();
    await admin.connect();
    return question(admin).finally(() => admin.disconnect());
  });

const partitionsOf = async (admin: Admin, topics: string[]) =>
  (await admin.fetchTopicMetadata({ topics })).topics.flatMap(({ name, partitions }) =>
    partitions.map((partition) => ({ name, ...partition })),
  );

/** The topics that notchwatch made must have a replica on each broker. */
export async function replicationFaults(servers: Servers, { env }: Deployment): Promise<string[]> {
  const topics = KAFKA_TOPICS.map((topic) => `${env.NOTCHWATCH_PREFIX}.${topic}`);
  return (await ask(servers, 'the topics', (admin) => partitionsOf(admin, topics)))
    .filter(({ replicas }) => replicas.length !== 3)
    .map(({ name, partitionId, replicas }) => `${name}:${partitionId} has ${replicas.length} replicas`);
}

/** Waits until every replica of the book's topics is in sync, so that one broker can be spared. */
async function inSync(servers: Servers, { env }: Deployment): Promise<void> {
  const topics = KAFKA_TOPICS.map((topic) => `${env.NOTCHWATCH_PREFIX}.${topic}`);
  await ask(servers, 'the replicas to be in sync', async (admin) =>
    (await partitionsOf(admin, topics)).every(({ isr, replicas }) => isr.length === replicas.length),
  );
}

/**
 * A broker refuses a write for too few replicas in sync only when the producer asks for acks=all. So the alerts topic is made
 * to need all three, and one is killed: a new alert must be refused, be kept, and go out when the broker is back.
 */
export async function acknowledgementFaults(
  servers: Servers,
  book: Deployment,
  today: string,
): Promise<string[]> {
  const topic = `${book.env.NOTCHWATCH_PREFIX}.alerts`;
  const [broker] = servers.kafka.brokers;
  const configEntries = [{ name: 'min.insync.replicas', value: '3' }];
  const resources = [{ type: kafkajs.ConfigResourceTypes.TOPIC, name: topic, configEntries }];
  await inSync(servers, book);
  await ask(servers, 'the new setting', (admin) => admin.alterConfigs({ validateOnly: false, resources }));
  await broker.crash();
  await ask(servers, 'the broker to be missed', async (admin) =>
    (await partitionsOf(admin, [topic])).every(({ isr }) => isr.length === 2),
  );

  const publishers = book.replicas.filter(({ service }) => service === 'alerts');
  const refusals = () =>
    publishers.flatMap((replica) => replica.log().match(/fewer in-sync replicas/g) ?? []).length;
  const isPublished = async () => (await readBacklog(book.database)).unpublishedEntries === 0;
  const before = refusals();
  await book.call(
    '/events?wait=true',
    event('redemptions.restricted', today, { subjectId: 'F0', kind: 'suspension' }),
  );
  await book.waitFor('the alert to be refused or taken', async () => refusals() > before || isPublished());
  const wasTaken = await isPublished();

  await broker.start();
  await book.waitFor('the alert to be published', isPublished);
  const arrived = (await readPublished(book.env, 'alerts')).some(
    ({ entry }) => entry.subjectId === 'F0' && entry.data.kind === 'redemption-gate',
  );
  return [
    ...(wasTaken
      ? ['an alert counted as published with too few replicas in sync, so acks is not "all"']
      : []),
    ...(arrived ? [] : ['the alert that was raised while a broker was away never reached the topic']),
  ];
}
