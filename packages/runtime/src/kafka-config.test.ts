import { expect, test } from 'vitest';
import { loadConfig } from './config.ts';

const KAFKA_BROKERS = 'kafka-1:9092, kafka-2:9092';

test('reads a list of brokers, and gives the rest its defaults', () => {
  expect(loadConfig({}, { KAFKA_BROKERS, KAFKA_TLS: 'true', KAFKA_PARTITIONS: '' }).kafka).toMatchObject({
    brokers: ['kafka-1:9092', 'kafka-2:9092'],
    tls: {},
    sasl: undefined,
    partitions: 6,
  });
});

test('the demo never reaches a broker', () => {
  expect(loadConfig({ demo: true }, { KAFKA_BROKERS }).kafka).toBeUndefined();
});

test.for([
  [{ KAFKA_BROKERS: 'kafka-1' }, /^KAFKA_BROKERS: must be a list such as/],
  [{ KAFKA_BROKERS: 'kafka://user:hunter2@kafka-1:9092' }, /^KAFKA_BROKERS: must be a list such as [^@]*$/],
  [{ KAFKA_BROKERS: 'kafka-1:99999' }, /^KAFKA_BROKERS/],
  [
    { KAFKA_SASL_PASSWORD: 'hunter2' },
    /^KAFKA_SASL_MECHANISM, KAFKA_SASL_USERNAME: must be set along with KAFKA_SASL_PASSWORD$/,
  ],
  [{ KAFKA_SASL_MECHANISM: 'gssapi' }, /^KAFKA_SASL_MECHANISM: .*scram-sha-512/],
  [{ KAFKA_TLS: 'perhaps' }, /^KAFKA_TLS: must be true or false$/],
  [{ KAFKA_TLS_CA_FILE: 'no-such.pem' }, /^KAFKA_TLS_CA_FILE: no-such.pem cannot be read/],
  [{ KAFKA_TLS_CA_FILE: import.meta.filename }, /is not a PEM file$/],
  [{ KAFKA_PARTITIONS: 'many' }, /^KAFKA_PARTITIONS: must be a whole number from 1 to 1000$/],
  [{ NOTCHWATCH_PREFIX: 'two words' }, /^NOTCHWATCH_PREFIX/],
] as const)('refuses %o', ([env, cause]) => {
  expect(() => loadConfig({}, { KAFKA_BROKERS, ...env })).toThrow(cause);
});
