import { readFileSync } from 'node:fs';
import { createSecureContext } from 'node:tls';
import { z } from 'zod';
import { UsageError } from './errors.ts';
import { splitList } from './networks.ts';

export interface KafkaSettings {
  readonly brokers: readonly string[];
  /** As PEM. With no `ca`, the system's authorities. */
  readonly tls?: { readonly ca?: string; readonly cert?: string; readonly key?: string };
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

const pemFile = z
  .string()
  .transform((path, context) => {
    try {
      const text = readFileSync(path, 'utf8');
      if (text.includes('-----BEGIN ')) return text;
      context.addIssue(`${path} is not a PEM file`);
    } catch (error) {
      context.addIssue(`${path} cannot be read (${(error as NodeJS.ErrnoException).code})`);
    }
    return z.NEVER;
  })
  .optional();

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

/** Half a login would otherwise connect without one. */
function requireAllOrNone(env: Environment, ...names: (keyof Environment)[]): void {
  const missing = names.filter((name) => env[name] === undefined);
  if (missing.length > 0 && missing.length < names.length)
    throw new UsageError(
      `${missing.join(', ')}: must be set along with ${names.filter((name) => env[name]).join(', ')}`,
    );
}

function tlsOf(env: Environment): KafkaSettings['tls'] {
  requireAllOrNone(env, 'KAFKA_TLS_CERT_FILE', 'KAFKA_TLS_KEY_FILE');
  const tls = { ca: env.KAFKA_TLS_CA_FILE, cert: env.KAFKA_TLS_CERT_FILE, key: env.KAFKA_TLS_KEY_FILE };
  const hasFiles = Boolean(tls.ca ?? tls.cert);
  if (hasFiles && env.KAFKA_TLS === false)
    throw new UsageError('KAFKA_TLS: is false, but a KAFKA_TLS file is set');
  try {
    if (hasFiles) createSecureContext(tls);
  } catch (cause) {
    throw new UsageError('KAFKA_TLS_CERT_FILE, KAFKA_TLS_KEY_FILE: cannot be used', { cause });
  }
  return hasFiles || env.KAFKA_TLS ? tls : undefined;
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
