import { inspectKafka, inspectRedis } from '@notchwatch/messaging';
import { DEFAULT_PREFIX, openLog, type Config, type KafkaSettings } from '@notchwatch/runtime';
import { failed, isOlder, ok, warning, type Finding } from './finding.ts';

/** The oldest that BullMQ runs on. */
const OLDEST_REDIS = '5.0.0';

/** By the first word of Redis's refusal. */
const REFUSALS: Readonly<Partial<Record<string, readonly [cause: string, remedy: string]>>> = {
  OOM: ['is out of memory', 'Raise maxmemory, or free some.'],
  READONLY: ['is read-only', 'Point REDIS_URL at the primary.'],
  NOREPLICAS: ['is read-only for want of replicas', 'Bring them back, or lower min-replicas-to-write.'],
  MISCONF: ['is read-only because it cannot save', 'Mend its disk. Its log says more.'],
};

export async function* checkRedis(
  url: string,
  tls: Config['redisTls'],
  prefix = DEFAULT_PREFIX,
): AsyncGenerator<Finding> {
  const { info, refusal } = await inspectRedis({ url, tls }, prefix);
  const { redis_version: version = '', maxmemory_policy: policy } = info;
  if (isOlder(version, OLDEST_REDIS))
    yield failed('redis', `Redis ${version} is too old.`, `Upgrade it to ${OLDEST_REDIS} or later.`);
  else if (refusal) {
    const [cause, remedy] = REFUSALS[refusal.split(' ')[0] ?? ''] ?? [
      'refuses writes',
      `Let the user in REDIS_URL write keys that start with ${prefix}.`,
    ];
    yield failed('redis', `Redis ${cause}, so no job can be queued: ${refusal}`, remedy);
  } else yield ok('redis', `Redis ${version} answers, and takes writes.`);
  if (policy && policy !== 'noeviction')
    yield warning('redis', `Under ${policy} it may drop jobs.`, 'Set maxmemory-policy to noeviction.');
}

export async function* checkKafka(settings: KafkaSettings, prefix = DEFAULT_PREFIX): AsyncGenerator<Finding> {
  const { brokers, missing, underReplicated } = await inspectKafka(settings, prefix, openLog('silent'));
  yield ok('kafka', `It answers, with ${brokers} broker${brokers === 1 ? '' : 's'}.`);
  if (missing.length > 0)
    yield warning(
      'kafka',
      `These topics are missing: ${missing.join(', ')}.`,
      'A service creates them when it starts. If one has run, check NOTCHWATCH_PREFIX and the ACLs.',
    );
  if (underReplicated.length > 0)
    yield warning(
      'kafka',
      `Replicas are out of step on ${underReplicated.join(', ')}.`,
      'Bring back the broker that is down or behind.',
    );
}

/** Greets the server and logs in. It sends no mail. */
export async function* checkMail(url: string): AsyncGenerator<Finding> {
  const transport = (await import('nodemailer')).createTransport({ url });
  await transport.verify().finally(() => transport.close());
  yield ok('mail', 'The mail server answers.');
}

/** Reads the provider's discovery document. Only a sign-in can prove the client's id and secret. */
export async function* checkSignOn(
  oidc: NonNullable<Config['oidc']>,
  { proxies }: Config,
): AsyncGenerator<Finding> {
  const { identityProvider } = await (await import('@notchwatch/api')).loadIdentityProvider();
  const obstacle = await identityProvider(oidc, proxies).check();
  if (obstacle) throw new Error(obstacle);
  yield ok('sign-on', `The provider answers. It must allow the redirect to ${oidc.redirectUri}.`);
}
