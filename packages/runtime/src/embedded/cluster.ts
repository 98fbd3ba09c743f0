import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { chown, mkdir, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { shareServer, type ServerShare } from '@notchwatch/store';
import { borrowedAccount, handOver, launch } from './account.ts';
import { bundledMajor, postgresPrograms } from './binaries.ts';
import { isPostgres } from './processes.ts';

const USER = 'notchwatch';
/** Long enough for recovery after a crash under load. */
const PATIENCE_MS = 120_000;
const START_ATTEMPTS = 10;

/** Stated, so that PGSSLMODE and PGOPTIONS, which are meant for other servers, do not apply. */
const PARAMETERS = 'sslmode=disable&options=';

const SETTINGS = {
  listen_addresses: '127.0.0.1',
  unix_socket_directories: '',
  max_connections: 200,
  jit: 'off',
  random_page_cost: 1.1,
  log_checkpoints: 'off',
};

/** A free port on loopback. */
export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await new Promise((closed) => server.close(closed));
  return port;
}

/** The PostgreSQL instance in a data folder. Callers hold the folder's lock. */
export class Cluster {
  readonly #dataDir: string;
  readonly #home: string;
  readonly #logFile: string;
  readonly #account = borrowedAccount();

  constructor(dataDir: string) {
    this.#dataDir = dataDir;
    this.#home = join(dataDir, 'postgres');
    this.#logFile = join(dataDir, 'postgres.log');
  }

  /** Connects, first creating and starting the server if need be. One left by a killed process is adopted. */
  async connect(): Promise<ServerShare & { url: string }> {
    if (!this.exists()) await this.#create();
    const deadline = Date.now() + PATIENCE_MS;
    let starts = 0;
    while (Date.now() < deadline) {
      const server = await this.#server();
      if (server?.ready) {
        const url = await this.#urlOn(server.port);
        const share = await shareServer(url);
        if (share) return { ...share, url };
      } else if (!server) {
        if (starts === START_ATTEMPTS) break;
        // The children of a killed server hold its shared memory for a moment.
        await sleep(200 * starts++);
        await this.#start();
      }
      await sleep(20);
    }
    throw await this.#failure('PostgreSQL did not start');
  }

  exists(): boolean {
    return existsSync(join(this.#home, 'data'));
  }

  /** Undefined unless the server is running, and an error if it could not. It starts nothing, so it needs no lock. */
  async runningUrl(): Promise<string | undefined> {
    const server = await this.#server();
    if (server) return this.#urlOn(server.port);
    if (this.exists()) await this.#requireSameMajor();
    return undefined;
  }

  async #urlOn(port: number): Promise<string> {
    const password = await readFile(join(this.#home, 'password'), 'utf8');
    return `postgresql://${USER}:${password}@127.0.0.1:${port}/postgres?${PARAMETERS}`;
  }

  async stop(): Promise<void> {
    const server = await this.#server();
    if (!server) return;
    const stopping = await this.#launch('pg_ctl', (home) => [
      'stop',
      '--mode=fast',
      '--no-wait',
      '-D',
      join(home, 'data'),
    ]);
    await once(stopping, 'exit');
    for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline && (await this.#server());)
      await sleep(10);
  }

  async #server(): Promise<{ port: number; ready: boolean } | undefined> {
    const lines = (await readFile(this.#pidFile(), 'utf8').catch(() => '')).split('\n');
    if (!lines[0] || !(await isPostgres(Number(lines[0])))) return undefined;
    // The id may have gone to another folder's server.
    const folder = await stat(`/proc/${lines[0]}/cwd`).catch(() => undefined);
    if (folder && folder.ino !== (await stat(join(this.#home, 'data'))).ino) return undefined;
    return { port: Number(lines[3]), ready: lines[7]?.trim() === 'ready' };
  }

  #pidFile(): string {
    return join(this.#home, 'data', 'postmaster.pid');
  }

  /** Builds the cluster under another name, so that an interrupted first start leaves nothing half made. */
  async #create(): Promise<void> {
    const draft = `draft-${process.pid}`;
    await mkdir(this.#home, { recursive: true, mode: 0o700 });
    for (const entry of await readdir(this.#home)) {
      if (entry.startsWith('draft-'))
        await rm(join(this.#home, entry), { recursive: true, force: true, maxRetries: 10 });
    }
    const passwordFile = join(this.#home, 'password');
    await writeFile(passwordFile, randomBytes(24).toString('hex'), { mode: 0o600, flush: true });
    if (this.#account) await chown(passwordFile, this.#account.uid, this.#account.gid);

    const creating = await this.#launch('initdb', (home) => [
      `--pgdata=${join(home, draft)}`,
      `--pwfile=${join(home, 'password')}`,
      `--username=${USER}`,
      '--auth=scram-sha-256',
      '--encoding=UTF8',
      '--locale=C',
      '--locale-provider=builtin',
      '--builtin-locale=C.UTF-8',
    ]);
    const [status] = await once(creating, 'exit');
    if (status !== 0) throw await this.#failure('The database could not be created');
    await rename(join(this.#home, draft), join(this.#home, 'data'));
  }

  /** Returns once the server has claimed the folder, or has given up. */
  async #start(): Promise<void> {
    await this.#requireSameMajor();
    await this.#disownPidFile();
    const settings = Object.entries({ ...SETTINGS, port: await freePort() });
    const server = await this.#launch('postgres', (home) => [
      '-D',
      join(home, 'data'),
      ...settings.flatMap(([name, value]) => ['-c', `${name}=${value}`]),
    ]);
    await once(server, 'spawn');
    server.unref();
    while (server.exitCode === null && server.signalCode === null && !(await this.#server())) await sleep(10);
  }

  /** One major version cannot read another's files, and pg_upgrade does not come with the programs. */
  async #requireSameMajor(): Promise<void> {
    const made = parseInt(await readFile(join(this.#home, 'data', 'PG_VERSION'), 'utf8'), 10);
    const bundled = await bundledMajor();
    if (made === bundled) return;
    const [backup, folder] = [`"${join(this.#dataDir, `postgres-${made}.gz`)}"`, `"${this.#dataDir}"`];
    throw new Error(
      [
        `The book in ${this.#dataDir} is stored by PostgreSQL ${made}, and this release has ${bundled}. Nothing was changed. To carry it over:`,
        `1. With the release that last opened it: notchwatch backup ${backup} --data-dir ${folder}`,
        `2. Rename "${this.#home}" to "${this.#home}-${made}".`,
        `3. With this release: notchwatch restore ${backup} --data-dir ${folder}`,
      ].join('\n'),
    );
  }

  /**
   * PostgreSQL would take a zombie, or a stranger with the dead server's id, for a running server. Naming ourselves,
   * its parent, makes it treat the file as stale, while it still checks that no old child is using the shared memory.
   */
  async #disownPidFile(): Promise<void> {
    const stale = await readFile(this.#pidFile(), 'utf8').catch(() => undefined);
    if (stale !== undefined) await writeFile(this.#pidFile(), stale.replace(/^.*/, String(process.pid)));
  }

  async #launch(program: string, args: (home: string) => string[]) {
    const account = this.#account;
    if (account) handOver(this.#home, account);
    const programs = await postgresPrograms(this.#dataDir, account !== undefined);
    return launch({
      program: join(programs, program),
      args,
      folder: this.#home,
      logFile: this.#logFile,
      account,
    });
  }

  async #failure(what: string): Promise<Error> {
    const log = await readFile(this.#logFile, 'utf8').catch(() => '');
    return new Error(
      `${what} in ${this.#dataDir}. Its log ends:\n${log.trimEnd().split('\n').slice(-5).join('\n')}`,
    );
  }
}
