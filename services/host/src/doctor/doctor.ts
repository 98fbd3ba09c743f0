import { tmpdir } from 'node:os';
import { describeError, loadConfig, NOTICE_MS, within, type Config } from '@notchwatch/runtime';
import { checkDatabase } from './database.ts';
import { failed, type Finding } from './finding.ts';
import { checkDisk, checkNames, checkNode, checkValues } from './machine.ts';
import { checkKafka, checkMail, checkRedis, checkSignOn } from './servers.ts';

export type { Finding };

const LIMIT_SECONDS = 15;

interface Check {
  readonly name: string;
  readonly findings: AsyncIterable<Finding>;
  /** For when it throws, or does not end in time. */
  readonly remedy: string;
}

function checksFor(config: Config): Check[] {
  const { databaseUrl, dataDir, redisUrl, kafka, prefix, smtpUrl, oidc } = config;
  const server = (setting: string) =>
    `See that it is running and can be reached from here, and check the address, login and TLS in ${setting}.`;
  const checks = [
    {
      name: 'database',
      findings: checkDatabase(config),
      remedy: databaseUrl
        ? server('DATABASE_URL')
        : `Read postgres.log in ${dataDir}, and start notchwatch again.`,
    },
    redisUrl && {
      name: 'redis',
      findings: checkRedis(redisUrl, config.redisTls, prefix),
      remedy: server('REDIS_URL'),
    },
    kafka && { name: 'kafka', findings: checkKafka(kafka, prefix), remedy: server('the KAFKA_ settings') },
    oidc && {
      name: 'sign-on',
      findings: checkSignOn(oidc, config),
      remedy: 'Check NOTCHWATCH_OIDC_ISSUER, and that it can be reached from here or through HTTPS_PROXY.',
    },
    smtpUrl && { name: 'mail', findings: checkMail(smtpUrl), remedy: server('SMTP_URL') },
    ...[...(databaseUrl ? [] : [dataDir]), tmpdir()].map((folder) => ({
      name: 'disk',
      findings: checkDisk(folder),
      remedy: `Let this account write to ${folder}, or choose another folder.`,
    })),
  ];
  return checks.flatMap((check) => check || []);
}

/** What was found before a failure is kept. */
async function run({ name, findings, remedy }: Check, seconds: number, tell: (text: string) => void) {
  const found: Finding[] = [];
  const notice = setTimeout(() => tell(`Waiting for the ${name} check, for up to ${seconds} s.`), NOTICE_MS);
  async function collect(): Promise<void> {
    for await (const finding of findings) found.push(finding);
  }
  await within(seconds * 1000, 'It', collect()).catch((error: unknown) =>
    found.push(failed(name, `${describeError(error).replace(/\.$/, '')}.`, remedy)),
  );
  clearTimeout(notice);
  return [...found];
}

/** Checks all that notchwatch runs on, side by side and each within a limit. It only reads. */
export async function doctor(
  flags: { readonly dataDir?: string },
  tell: (text: string) => void,
): Promise<Finding[]> {
  const first = [checkNode(), ...checkNames(process.env)];
  let config: Config;
  try {
    config = loadConfig(flags);
  } catch (error) {
    return [
      ...first,
      failed(
        'settings',
        describeError(error),
        'Correct or unset each, and run this again to check the servers.',
      ),
    ];
  }
  const seconds = Math.min(config.waitSeconds ?? LIMIT_SECONDS, LIMIT_SECONDS);
  const found = await Promise.all(checksFor(config).map((check) => run(check, seconds, tell)));
  return [...first, checkValues(), ...found.flat()];
}
