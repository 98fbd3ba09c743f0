import { execFileSync } from 'node:child_process';
import { chmodSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { findHost, until, type Server } from '../distributed/servers/hosts.ts';
import { startKafkaCluster } from '../distributed/servers/kafka.ts';
import { startPostgres } from '../distributed/servers/postgres.ts';
import { startRedis } from '../distributed/servers/redis.ts';

/** No single wait gives up before the overall limit is likely to. */
export const PATIENCE_MS = 600_000;

export const secondsSince = (start: number) => Math.round((performance.now() - start) / 1000);
export const say = (text: string) => console.error(`${String(secondsSince(0)).padStart(5)} s  ${text}`);

export function wholeNumber(option: string, text: string, least: number, most: number): number {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  console.error(`--${option} must be a whole number from ${least} to ${most}, not "${text}".`);
  return process.exit(2);
}

/** Its crash is a kill -9 of the postmaster and of every backend. */
function killable(postgres: Awaited<ReturnType<typeof startPostgres>>): Server {
  const kill = (pid: number) => {
    try {
      process.kill(pid, 'SIGKILL');
    } catch {
      // It had ended by itself.
    }
  };
  return {
    async crash() {
      const postmaster = Number.parseInt(readFileSync(postgres.pidFile, 'utf8'));
      // Stopped first, so that it starts no backend that is not on the list.
      process.kill(postmaster, 'SIGSTOP');
      try {
        const children = execFileSync('pgrep', ['-P', String(postmaster)], { encoding: 'utf8' });
        for (const pid of children.trim().split('\n')) kill(Number(pid));
      } finally {
        kill(postmaster);
      }
      await postgres.crash();
    },
    // It refuses to start until the last of them has let go of its shared memory.
    start: () => until('PostgreSQL to start', () => postgres.start().then(() => true)).then(() => {}),
    remove: () => postgres.remove(),
  };
}

async function startServers(scratch: string, removals: (() => Promise<unknown>)[]) {
  const [kafka, redis, postgres] = await Promise.all([
    startKafkaCluster(scratch),
    startRedis('native', scratch),
    startPostgres(scratch),
  ]);
  removals.push(...[...kafka.brokers, redis, postgres].map((server) => () => server.remove()));
  return { scratch, removals, kafka, redis, postgres: { ...killable(postgres), url: postgres.url } };
}
export type Servers = Awaited<ReturnType<typeof startServers>>;

/**
 * Runs `work` on new servers, and ends the process: with 0 only if it finds no fault within the time limit.
 * However it ends, every server is stopped. Their folder is deleted, unless it is to be kept for its logs.
 */
export async function withServers(
  { minutes, keep }: { readonly minutes: number; readonly keep: boolean },
  work: (servers: Servers) => Promise<string[]>,
): Promise<never> {
  process.env.TEST_SERVERS = 'native';
  const found = findHost();
  if ('lacking' in found) {
    console.error(`This needs: ${found.lacking.join(', ')}.`);
    process.exit(2);
  }
  // Each server and service is killed by a listener of its own, should this process end first.
  process.setMaxListeners(100);
  const scratch = mkdtempSync(join(tmpdir(), 'notchwatch-soak-'));
  chmodSync(scratch, 0o711);
  const removals: (() => Promise<unknown>)[] = [];

  const faults = await Promise.race([
    startServers(scratch, removals).then(work),
    sleep(minutes * 60_000, [`It did not finish in ${minutes} minutes.`]),
    new Promise<string[]>((stop) => {
      for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
        process.on(signal, () => stop([`Stopped by ${signal}.`]));
      process.on('uncaughtException', (error) => stop([String(error.stack)]));
    }),
  ]).catch((error: Error) => [
    `${error.stack}${error.cause ? `\nCause: ${(error.cause as Error).message}` : ''}`,
  ]);

  await Promise.allSettled(removals.map((remove) => remove()));
  for (const fault of faults) console.log(`FAILED: ${fault}`);
  console.log(faults.length === 0 ? 'Passed.' : 'Failed.');
  if (keep) console.log(`The logs and the servers' data are in ${scratch}.`);
  else process.on('exit', () => rmSync(scratch, { recursive: true, force: true, maxRetries: 10 }));
  return process.exit(faults.length === 0 ? 0 : 1);
}
