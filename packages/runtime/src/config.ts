import { z } from 'zod';
import { accessEnvironment, oidcSettingsOf, type OidcSettings } from './access-config.ts';
import { UsageError } from './errors.ts';
import { kafkaEnvironment, kafkaSettingsOf, wholeNumber, type KafkaSettings } from './kafka-config.ts';
import { namesHost } from './networks.ts';
import { redisEnvironment, redisTlsOf } from './redis-config.ts';
import type { TlsFiles } from './tls-config.ts';
import { proxyEnvironment, proxySettingsOf, type ProxySettings } from './proxy-config.ts';
import type { Waiter } from './waiter.ts';

export const DEFAULT_PREFIX = 'notchwatch';

const url = (protocol: RegExp, example: string) =>
  z
    .string()
    .trim()
    .refine(
      (text) => namesHost(text) && protocol.test(new URL(text).protocol.slice(0, -1)),
      `must be a URL such as ${example}`,
    )
    .optional();

const channelRole = z.enum(['data', 'ingest'], 'must be data or ingest');
/** What the drop folder or Kafka may send. */
export type ChannelRole = z.infer<typeof channelRole>;

const environment = z.object({
  // The rest of it is libpq's syntax and not a web address's, and the store reads it.
  DATABASE_URL: z
    .string()
    .regex(/^postgres(ql)?:\/\//i, 'must be a URL such as postgresql://user:password@host:5432/notchwatch')
    .optional(),
  ...redisEnvironment.shape,
  ...kafkaEnvironment.shape,
  ...proxyEnvironment.shape,
  ...accessEnvironment.shape,
  NOTCHWATCH_PREFIX: z
    .string()
    .regex(/^[\w.-]{1,100}$/, 'must be up to 100 letters, digits, dots, hyphens or underscores')
    .optional(),
  NOTCHWATCH_KEEP_ASSESSMENTS_DAYS: wholeNumber(1, 36_500).optional(),
  NOTCHWATCH_DATA_DIR: z.string().optional(),
  NOTCHWATCH_TOKEN: z
    .string()
    .regex(/^\S{16,}$/, 'must be at least 16 characters, with no spaces')
    .optional(),
  NOTCHWATCH_DROP_FOLDER_ROLE: channelRole.optional(),
  NOTCHWATCH_KAFKA_ROLE: channelRole.optional(),
  NOTCHWATCH_PUBLIC_URL: url(/^https?$/, 'https://notchwatch.example.com'),
  NOTCHWATCH_EDGAR_URL: url(/^https?$/, 'https://www.sec.gov'),
  // Read by the `follow` command.
  NOTCHWATCH_EDGAR_CONTACT: z.string().optional(),
  NOTCHWATCH_EDGAR_POLL_SECONDS: wholeNumber(1, 86_400).optional(),
  SMTP_URL: url(/^smtps?$/, 'smtp://user:password@host:587'),
  SMTP_FROM: z.string().optional(),
  NOTCHWATCH_WAIT_SECONDS: wholeNumber(1, 86_400).optional(),
  NOTCHWATCH_CANARY_SECONDS: wholeNumber(1, 300).optional(),
  NOTCHWATCH_HEARTBEAT_URL: url(/^https?$/, 'https://monitor.example.com/ping/1234'),
  LOG_LEVEL: z.enum(['debug', 'info', 'warn', 'error', 'silent']).optional(),
});

export const SETTING_NAMES = Object.keys(environment.shape);

export interface Config {
  readonly dataDir: string;
  /** With none, the embedded instance in `dataDir`. */
  readonly databaseUrl?: string;
  readonly redisUrl?: string;
  readonly redisTls?: TlsFiles;
  readonly kafka?: KafkaSettings;
  /** Starts the names of this book's topics, consumer groups and Redis keys. */
  readonly prefix?: string;
  /** An admin token to accept, in place of the one that is kept in `dataDir`. */
  readonly token?: string;
  readonly dropFolderRole?: ChannelRole;
  readonly kafkaRole?: ChannelRole;
  /** How long an assessment that nothing cites is kept. With none, for ever. */
  readonly keepAssessmentsDays?: number;
  readonly logLevel?: string;
  /** How long to wait for a server that shows no sign of life. */
  readonly waitSeconds?: number;
  /** Set by a command that soon ends. A service waits for as long as it takes. */
  readonly waiter?: Waiter;
  readonly canarySeconds?: number;
  readonly heartbeatUrl?: string;
  /** Where people reach the console, for the links in notifications. */
  readonly publicUrl?: string;
  /** Where EDGAR is. With none, where it was when something was last followed, and at first the SEC. */
  readonly edgarUrl?: string;
  readonly edgarPollSeconds?: number;
  readonly proxies?: ProxySettings;
  /** The addresses and ranges of the proxies in front, whose X-Forwarded-For is believed. */
  readonly trustedProxies?: readonly string[];
  readonly oidc?: OidcSettings;
  readonly smtpUrl?: string;
  readonly smtpFrom?: string;
}

/** Settings from the environment. `--data-dir` means the embedded instance there, whatever `DATABASE_URL` says. */
export function loadConfig(
  flags: { readonly dataDir?: string; readonly demo?: boolean },
  env: NodeJS.ProcessEnv = process.env,
): Config {
  const { data, error } = environment.safeParse(
    Object.fromEntries(Object.entries(env).filter(([, value]) => value)),
  );
  // The values may hold passwords, so only the names are printed.
  if (error)
    throw new UsageError(error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`).join('; '));
  const common = {
    token: data.NOTCHWATCH_TOKEN,
    logLevel: data.LOG_LEVEL,
    proxies: proxySettingsOf(data),
    trustedProxies: data.NOTCHWATCH_TRUSTED_PROXIES,
    waitSeconds: data.NOTCHWATCH_WAIT_SECONDS,
    canarySeconds: data.NOTCHWATCH_CANARY_SECONDS,
    dropFolderRole: data.NOTCHWATCH_DROP_FOLDER_ROLE,
    edgarUrl: data.NOTCHWATCH_EDGAR_URL?.replace(/\/+$/, ''),
    edgarPollSeconds: data.NOTCHWATCH_EDGAR_POLL_SECONDS,
  };
  // Invented funds must never reach a real book's servers.
  if (flags.demo) return { ...common, dataDir: flags.dataDir ?? '.notchwatch-demo' };
  return {
    ...common,
    dataDir: flags.dataDir ?? data.NOTCHWATCH_DATA_DIR ?? '.notchwatch',
    databaseUrl: flags.dataDir === undefined ? data.DATABASE_URL : undefined,
    redisUrl: data.REDIS_URL,
    redisTls: redisTlsOf(data),
    kafka: kafkaSettingsOf(data),
    kafkaRole: data.NOTCHWATCH_KAFKA_ROLE,
    keepAssessmentsDays: data.NOTCHWATCH_KEEP_ASSESSMENTS_DAYS,
    prefix: data.NOTCHWATCH_PREFIX,
    heartbeatUrl: data.NOTCHWATCH_HEARTBEAT_URL,
    publicUrl: data.NOTCHWATCH_PUBLIC_URL,
    oidc: oidcSettingsOf(data),
    smtpUrl: data.SMTP_URL,
    smtpFrom: data.SMTP_FROM,
  };
}

export { wholeNumber } from './kafka-config.ts';
