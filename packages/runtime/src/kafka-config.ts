import { z } from 'zod';
import { UsageError } from './errors.ts';
import { pemFile, requireAllOrNone, tlsFilesOf, type TlsFiles } from './tls-config.ts';
import { splitList } from './networks.ts';

export interface KafkaSettings {
  readonly brokers: readonly string[];
  readonly tls?: TlsFiles;
  readonly sasl?: {
    readonly mechanism: 'plain' | 'scram-sha-256' | 'scram-sha-512';
    readonly username: string;
    readonly password: string;
  };
  /** Of the topics that do not exist yet. */
  readonly partitions: number;
  readonly maxMessageBytes: number;
  readonly sessionTimeoutMs: number;
}

const BROKER = /^([\w.-]+):(\d{1,5})$/;
export const wholeNumber = (least: number, most: number) => {
  const error = `must be a whole number from ${least} to ${most}`;
  return z.coerce.number(error).int(error).min(least, error).max(most, error);
};

export const kafkaEnvironment = z.object({
  KAFKA_BROKERS: z
    .string()
    .transform(splitList)
    .refine(
      (brokers) => brokers.length > 0 && brokers.every((broker) => Number(BROKER.exec(broker)?.[2]) < 65_536),
      'must be a list such as kafka-1:9092,kafka-2:9092',
    )
    .optional(),
  KAFKA_TLS: z.stringbool('must be true or false').optional(),
  KAFKA_TLS_CA_FILE: pemFile,
  KAFKA_TLS_CERT_FILE: pemFile,
  KAFKA_TLS_KEY_FILE: pemFile,
  KAFKA_SASL_MECHANISM: z
    .string()
    .toLowerCase()
    .pipe(z.enum(['plain', 'scram-sha-256', 'scram-sha-512']))
    .optional(),
  KAFKA_SASL_USERNAME: z.string().optional(),
  KAFKA_SASL_PASSWORD: z.string().optional(),
  KAFKA_PARTITIONS: wholeNumber(1, 1000).default(6),
  KAFKA_MAX_MESSAGE_BYTES: wholeNumber(65_536, 100_000_000).default(1_000_000),
  KAFKA_SESSION_TIMEOUT_MS: wholeNumber(6000, 300_000).default(30_000),
});
type Environment = z.output<typeof kafkaEnvironment>;

function tlsOf(env: Environment): TlsFiles | undefined {
  const files = tlsFilesOf(env, 'KAFKA');
  if (files && env.KAFKA_TLS === false)
    throw new UsageError('KAFKA_TLS: is false, but a KAFKA_TLS file is set');
  return files ?? (env.KAFKA_TLS ? {} : undefined);
}

export function kafkaSettingsOf(env: Environment): KafkaSettings | undefined {
  if (!env.KAFKA_BROKERS) return undefined;
  requireAllOrNone(env, 'KAFKA_SASL_MECHANISM', 'KAFKA_SASL_USERNAME', 'KAFKA_SASL_PASSWORD');
  const {
    KAFKA_SASL_MECHANISM: mechanism,
    KAFKA_SASL_USERNAME: username = '',
    KAFKA_SASL_PASSWORD: password = '',
  } = env;
  return {
    brokers: env.KAFKA_BROKERS,
    tls: tlsOf(env),
    sasl: mechanism && { mechanism, username, password },
    partitions: env.KAFKA_PARTITIONS,
    maxMessageBytes: env.KAFKA_MAX_MESSAGE_BYTES,
    sessionTimeoutMs: env.KAFKA_SESSION_TIMEOUT_MS,
  };
}
