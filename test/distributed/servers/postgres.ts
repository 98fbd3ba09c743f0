import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { borrowedAccount, handOver, launch } from '../../../packages/runtime/src/embedded/account.ts';
import { postgresPrograms } from '../../../packages/runtime/src/embedded/binaries.ts';
import { freePort } from '../../../packages/runtime/src/embedded/cluster.ts';
import { nativeServer } from './hosts.ts';

/** A PostgreSQL that comes back on the same port, as the embedded instance does not. `files` go in its data folder. */
export async function startPostgres(scratch: string, files: Record<string, string> = {}) {
  const folder = mkdtempSync(join(scratch, 'postgres-'));
  const [account, logFile] = [borrowedAccount(), `${folder}.log`];
  const [port, password] = [await freePort(), randomBytes(12).toString('hex')];
  writeFileSync(join(folder, 'password'), password);
  if (account) handOver(folder, account);
  const programs = await postgresPrograms(folder, account !== undefined);
  const run = (program: string, args: (home: string) => string[]) =>
    launch({ program: join(programs, program), args, folder, logFile, account });

  const options = '--username=notchwatch --auth=scram-sha-256 --encoding=UTF8 --locale=C --no-sync';
  await once(
    run('initdb', (home) => [`--pgdata=${home}/data`, `--pwfile=${home}/password`, ...options.split(' ')]),
    'exit',
  );
  for (const [name, text] of Object.entries(files)) {
    writeFileSync(join(folder, 'data', name), text, { mode: 0o600 });
    if (account) chownSync(join(folder, 'data', name), account.uid, account.gid);
  }
  const settings = [
    `port=${port}`,
    'listen_addresses=127.0.0.1',
    'unix_socket_directories=',
    'max_connections=200',
    'jit=off',
  ];
  const server = nativeServer(
    () =>
      run('postgres', (home) => ['-D', `${home}/data`, ...settings.flatMap((setting) => ['-c', setting])]),
    logFile,
    /ready to accept connections/,
    // An immediate shutdown: no checkpoint, so the next start goes through crash recovery.
    'SIGQUIT',
  );
  await server.start();
  return {
    ...server,
    pidFile: join(folder, 'data', 'postmaster.pid'),
    url: `postgresql://notchwatch:${password}@127.0.0.1:${port}/postgres`,
  };
}
