import { openRuntime } from '@notchwatch/host';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { newFolder, notchwatch } from '../support/cli.ts';
import { newDatabase } from '../support/pipeline.ts';
import { describeDistributed, environment, servers, settingsOf, until } from './support.ts';

describeDistributed('TLS and logins', () => {
  let databaseUrl: string;
  beforeAll(async () => void (databaseUrl = await newDatabase()));

  const sasl = (mechanism: string, password = servers().broker.password) => ({
    KAFKA_BROKERS: servers().broker.sasl,
    KAFKA_TLS_CA_FILE: servers().broker.certificateFile,
    KAFKA_SASL_MECHANISM: mechanism,
    KAFKA_SASL_USERNAME: 'notchwatch',
    KAFKA_SASL_PASSWORD: password,
  });
  const mutual = () => ({
    KAFKA_BROKERS: servers().broker.mutual,
    KAFKA_TLS_CA_FILE: servers().broker.certificateFile,
    KAFKA_TLS_CERT_FILE: servers().broker.certificateFile,
    KAFKA_TLS_KEY_FILE: servers().broker.keyFile,
  });
  async function kafkaWith(more: Record<string, string>) {
    const runtime = await openRuntime({
      dataDir: newFolder(),
      databaseUrl,
      logLevel: 'error',
      ...settingsOf(environment(more)),
    });
    onTestFinished(() => runtime.stop());
    if (!runtime.kafka) throw new Error('Kafka is not configured.');
    return runtime.kafka;
  }

  test.for(['PLAIN', 'SCRAM-SHA-256', 'SCRAM-SHA-512', 'a client certificate'])(
    'sends and receives over TLS with %s',
    async (login) => {
      const kafka = await kafkaWith(login.includes(' ') ? mutual() : sasl(login));
      await kafka.send('assessments', [{ value: Buffer.from(login) }]);
      const heard: string[] = [];
      const member = kafka.consume(
        'alerts',
        async (records) => void heard.push(...records.map(({ value }) => value.toString())),
      );
      await until('the message', () => heard.length > 0).finally(() => member.stop());
      expect(heard).toEqual([login]);
    },
  );

  test('does not talk to a broker whose certificate it has no reason to trust', async () => {
    const env = environment({ ...sasl('PLAIN'), KAFKA_TLS_CA_FILE: '', KAFKA_TLS: 'true' });
    expect(await notchwatch(['dead-letters'], { env })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/self-signed certificate/),
    });
    await expect(kafkaWith(env)).rejects.toThrow(/^KAFKA_TLS_CA_FILE/);
  });

  test('a login for a listener that takes none stops the start', async () => {
    const env = { ...sasl('PLAIN'), KAFKA_BROKERS: servers().broker.plain, KAFKA_TLS_CA_FILE: '' };
    await expect(kafkaWith(env)).rejects.toThrow(/^KAFKA_SASL_MECHANISM/);
  });

  const WRONG = 'not-the-password';
  test.for([
    ['KAFKA_SASL_PASSWORD: Kafka refused the login', () => sasl('SCRAM-SHA-512', WRONG)],
    [
      'REDIS_URL: Redis cannot be reached: WRONGPASS',
      () => ({ REDIS_URL: servers().redisUrl.replace(/:\w+@/, `:${WRONG}@`) }),
    ],
    [
      'DATABASE_URL: The database cannot be reached: password',
      () => ({ DATABASE_URL: databaseUrl.replace(/:\w+@/, `:${WRONG}@`) }),
    ],
  ] as const)('a wrong password stops the start with "%s", and is not printed', async ([message, wrong]) => {
    const env = environment({ DATABASE_URL: databaseUrl, LOG_LEVEL: 'debug', ...wrong() });
    const { status, stdout, stderr } = await notchwatch(['serve', 'rescoring', '--metrics-port', '0'], {
      env,
    });
    expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
    expect(stdout + stderr).not.toContain(WRONG);
  });
});
