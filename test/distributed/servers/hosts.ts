import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** Where Kafka and Redis run: in containers, or as processes of this machine. */
export type Host = 'docker' | 'native';

const pom = readFileSync(join(import.meta.dirname, 'pom.xml'), 'utf8');
export const KAFKA_VERSION = /<kafka.version>(.*)</.exec(pom)?.[1];
export const KAFKA_JARS = join(
  process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'),
  'notchwatch',
  `kafka-${KAFKA_VERSION}`,
);

const runs = (program: string, ...args: string[]) =>
  spawnSync(program, args, { stdio: 'ignore', timeout: 60_000 }).status === 0;

/** Docker where an engine answers, unless TEST_SERVERS says which. Otherwise, what this machine lacks. */
export function findHost(): { host: Host } | { lacking: string[] } {
  const wanted = process.env.TEST_SERVERS;
  const docker = wanted !== 'native' && runs('docker', 'info');
  const needs = {
    kcat: runs('kcat', '-V'),
    openssl: runs('openssl', 'version'),
    ...(docker || wanted === 'docker'
      ? { 'a Docker engine': docker }
      : {
          java: runs('java', '-version'),
          'redis-server': runs('redis-server', '--version'),
          'Kafka (test/distributed/servers/install-kafka.sh)': existsSync(KAFKA_JARS),
        }),
  };
  const lacking = Object.entries(needs).flatMap(([name, found]) => (found ? [] : [name]));
  return lacking.length > 0 ? { lacking } : { host: docker ? 'docker' : 'native' };
}

/** A server that keeps its ports and its data between a crash and the next start. */
export interface Server {
  start(): Promise<void>;
  crash(): Promise<void>;
  remove(): Promise<void>;
}

/** Polls until `look` returns something. Its last error is the cause if it never does. */
export async function until<Value>(
  what: string,
  look: () => Promise<Value | undefined | false> | Value | undefined | false,
  patienceMs = 180_000,
): Promise<Value> {
  let cause: unknown;
  for (const deadline = Date.now() + patienceMs; Date.now() < deadline; await sleep(200)) {
    try {
      const value = await look();
      if (value) return value;
    } catch (error) {
      cause = error;
    }
  }
  throw new Error(`Gave up waiting for ${what}`, { cause });
}

export const hasEnded = (child: ChildProcess) => child.exitCode !== null || child.signalCode !== null;

export function nativeServer(
  launch: () => ChildProcess,
  logFile: string,
  ready: RegExp,
  signal: NodeJS.Signals = 'SIGKILL',
): Server {
  let child: ChildProcess | undefined;
  const log = () => (existsSync(logFile) ? readFileSync(logFile, 'utf8') : '');
  const kill = () => void child?.kill(signal);
  async function crash() {
    process.off('exit', kill);
    if (!child || hasEnded(child)) return;
    kill();
    await once(child, 'exit');
  }
  return {
    async start() {
      const from = log().length;
      const started = (child = launch());
      process.on('exit', kill);
      await until(`${ready} in ${logFile}`, () => ready.test(log().slice(from)) || hasEnded(started));
      if (hasEnded(started)) throw new Error(`${started.spawnfile} ended:\n${log().slice(-3000)}`);
    },
    crash,
    remove: crash,
  };
}

export interface Program {
  readonly image: string;
  /** A shell script. It ends in `exec`, so that a signal reaches the server itself. */
  readonly script: string;
  /** Holds its settings. It has the same path inside a container. */
  readonly folder: string;
  readonly ports: readonly number[];
  readonly ready: RegExp;
}

async function containerOf({ image, script, folder, ports, ready }: Program): Promise<Server> {
  const { GenericContainer, Wait, getContainerRuntimeClient } = await import('testcontainers');
  const container = await new GenericContainer(image)
    .withUser('root')
    .withCopyDirectoriesToContainer([{ source: folder, target: folder }])
    .withWorkingDir(folder)
    .withEntrypoint(['sh', '-c', script])
    .withExposedPorts(...ports.map((port) => ({ container: port, host: port })))
    .withWaitStrategy(Wait.forLogMessage(ready))
    .withStartupTimeout(180_000)
    .start();
  const handle = (await getContainerRuntimeClient()).container.getById(container.getId());
  const starts = async () =>
    (await handle.logs({ stdout: true, stderr: true })).toString().split(ready).length;
  return {
    async start() {
      const before = await starts();
      await handle.start();
      await until(`${image} to start again`, async () => (await starts()) > before);
    },
    async crash() {
      await handle.kill();
      await handle.wait();
    },
    async remove() {
      await container.stop();
    },
  };
}

export async function startProgram(host: Host, program: Program): Promise<Server> {
  if (host === 'docker') return containerOf(program);
  const logFile = join(program.folder, 'log');
  function launch() {
    const log = openSync(logFile, 'a');
    const child = spawn('sh', ['-c', program.script], { cwd: program.folder, stdio: ['ignore', log, log] });
    closeSync(log);
    return child;
  }
  const server = nativeServer(launch, logFile, program.ready);
  await server.start();
  return server;
}

/** A container's ports are reached from outside it. */
export const bindAddress = (host: Host) => (host === 'docker' ? '0.0.0.0' : '127.0.0.1');
