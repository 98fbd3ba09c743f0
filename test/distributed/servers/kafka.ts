import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '../../../packages/runtime/src/embedded/cluster.ts';
import { bindAddress, KAFKA_JARS, KAFKA_VERSION, startProgram, type Host } from './hosts.ts';

export interface Broker {
  readonly plain: string;
  /** TLS, with SASL PLAIN or SCRAM as the user "notchwatch". */
  readonly sasl: string;
  /** TLS, for clients with a certificate. */
  readonly mutual: string;
  readonly password: string;
  /** Self-signed, so it is its own authority. It serves the broker and its clients alike. */
  readonly certificateFile: string;
  readonly keyFile: string;
}

function makeCertificate(folder: string) {
  const [certificateFile, keyFile] = [join(folder, 'certificate.pem'), join(folder, 'key.pem')];
  const request =
    'req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', [...request.split(' '), '-keyout', keyFile, '-out', certificateFile], {
    stdio: 'pipe',
  });
  writeFileSync(
    join(folder, 'keystore.pem'),
    `${readFileSync(keyFile, 'utf8')}${readFileSync(certificateFile, 'utf8')}`,
  );
  return { certificateFile, keyFile };
}

/** Runs the broker that the folder's server.properties describes, and formats its storage the first time. */
function startBroker(host: Host, folder: string, ports: number[], formatting: string[] = [], heap = '400m') {
  const jars = host === 'docker' ? '/opt/kafka/libs' : KAFKA_JARS;
  const java = `java -Xmx${heap} -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -Djava.net.preferIPv4Stack=true -Djava.io.tmpdir=. -Dlog4j2.level=INFO -cp '${jars}/*'`;
  const format = `kafka.tools.StorageTool format -c server.properties -t bm90Y2h3YXRjaC10ZXN0cw ${formatting.join(' ')}`;
  return startProgram(host, {
    image: `apache/kafka:${KAFKA_VERSION}`,
    script: `[ -d data ] || ${java} ${format} || exit; exec ${java} kafka.Kafka server.properties`,
    folder,
    ports,
    ready: /Kafka Server started/,
  });
}

/** One Apache Kafka broker that is its own KRaft controller. */
export async function startKafka(host: Host, scratch: string) {
  const folder = mkdtempSync(join(scratch, 'kafka-'));
  const ports = { PLAINTEXT: await freePort(), SASL_SSL: await freePort(), SSL: await freePort() };
  const controller = `127.0.0.1:${await freePort()}`;
  const listeners = (address: string) =>
    Object.entries(ports).map(([name, port]) => `${name}://${address}:${port}`);
  const password = randomBytes(12).toString('hex');
  const login = 'org.apache.kafka.common.security';
  const certificate = makeCertificate(folder);

  writeFileSync(
    join(folder, 'server.properties'),
    `process.roles=broker,controller
node.id=1
log.dirs=data
controller.quorum.voters=1@${controller}
controller.listener.names=CONTROLLER
listeners=CONTROLLER://${controller},${listeners(bindAddress(host)).join()}
advertised.listeners=${listeners('127.0.0.1').join()}
listener.security.protocol.map=CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT,SASL_SSL:SASL_SSL,SSL:SSL
auto.create.topics.enable=false
offsets.topic.replication.factor=1
offsets.topic.num.partitions=1
transaction.state.log.replication.factor=1
transaction.state.log.min.isr=1
transaction.state.log.num.partitions=1
share.coordinator.state.topic.replication.factor=1
group.initial.rebalance.delay.ms=0
log.cleaner.dedupe.buffer.size=2097152
num.network.threads=1
ssl.keystore.type=PEM
ssl.keystore.location=keystore.pem
ssl.truststore.type=PEM
ssl.truststore.location=certificate.pem
listener.name.ssl.ssl.client.auth=required
sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-256,SCRAM-SHA-512
listener.name.sasl_ssl.plain.sasl.jaas.config=${login}.plain.PlainLoginModule required user_notchwatch="${password}";
listener.name.sasl_ssl.scram-sha-256.sasl.jaas.config=${login}.scram.ScramLoginModule required;
listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config=${login}.scram.ScramLoginModule required;
`,
  );
  const scram = [256, 512].map(
    (bits) => `--add-scram 'SCRAM-SHA-${bits}=[name=notchwatch,password=${password}]'`,
  );
  const server = await startBroker(host, folder, Object.values(ports), scram);
  const broker: Broker = {
    plain: `127.0.0.1:${ports.PLAINTEXT}`,
    sasl: `127.0.0.1:${ports.SASL_SSL}`,
    mutual: `127.0.0.1:${ports.SSL}`,
    password,
    ...certificate,
  };
  return { ...server, broker };
}

/** Three brokers on loopback, each also a controller. A topic has three replicas, and a write needs two of them. */
export async function startKafkaCluster(scratch: string) {
  const nodes = [];
  for (const id of [1, 2, 3]) nodes.push({ id, port: await freePort(), controller: await freePort() });
  const voters = nodes.map(({ id, controller }) => `${id}@127.0.0.1:${controller}`).join();
  const brokers = await Promise.all(
    nodes.map(({ id, port, controller }) => {
      const folder = mkdtempSync(join(scratch, `kafka-${id}-`));
      writeFileSync(
        join(folder, 'server.properties'),
        `process.roles=broker,controller
node.id=${id}
log.dirs=data
controller.quorum.voters=${voters}
controller.listener.names=CONTROLLER
listeners=CONTROLLER://127.0.0.1:${controller},PLAINTEXT://127.0.0.1:${port}
advertised.listeners=PLAINTEXT://127.0.0.1:${port}
auto.create.topics.enable=false
default.replication.factor=3
min.insync.replicas=2
offsets.topic.num.partitions=3
group.initial.rebalance.delay.ms=0
log.cleaner.dedupe.buffer.size=2097152
num.network.threads=1
num.io.threads=2
# On a machine that is kept busy, the default of two seconds calls elections that no failure caused.
controller.quorum.fetch.timeout.ms=5000
`,
      );
      return startBroker('native', folder, [port], [], '256m');
    }),
  );
  return { brokers, addresses: nodes.map(({ port }) => `127.0.0.1:${port}`) };
}
