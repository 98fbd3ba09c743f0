import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { closeSync, lchownSync, openSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

export interface Account {
  readonly uid: number;
  readonly gid: number;
}

/** PostgreSQL refuses to run as root. Root lends it `nobody`, which needs no account to be created. */
export function borrowedAccount(): Account | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag: string) =>
    Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8', stdio: 'pipe' }));
  try {
    return { uid: id('-u'), gid: id('-g') };
  } catch {
    throw new Error(
      'PostgreSQL will not run as root, and there is no "nobody" account. Run as an ordinary user, or set DATABASE_URL.',
    );
  }
}

/** Gives a folder to the account. The top goes last, so that an interrupted handover is finished next time. */
export function handOver(folder: string, { uid, gid }: Account): void {
  if (statSync(folder).uid === uid) return;
  for (const entry of readdirSync(folder, { recursive: true, encoding: 'utf8' }))
    lchownSync(join(folder, entry), uid, gid);
  lchownSync(folder, uid, gid);
}

export interface Launch {
  readonly program: string;
  /** Gets the path by which the program can reach `folder`. */
  readonly args: (folder: string) => string[];
  readonly folder: string;
  readonly logFile: string;
  readonly account: Account | undefined;
}

/**
 * Starts a program in a session of its own, so that Ctrl-C on one command does not stop a database that others use.
 * A borrowed account may be barred from the folder's parents (a home folder is often 0700), so on Linux
 * it is handed the open folder and reaches it through that descriptor.
 */
export function launch({ program, args, folder, logFile, account }: Launch): ChildProcess {
  const log = openSync(logFile, 'a', 0o600);
  const handed = account && process.platform === 'linux' ? [openSync(folder, 'r')] : [];
  try {
    return spawn(program, args(handed.length > 0 ? '/proc/self/fd/3' : folder), {
      ...account,
      cwd: account ? '/' : folder,
      env: { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot, LC_ALL: 'C' },
      stdio: ['ignore', log, log, ...handed],
      detached: true,
      windowsHide: true,
    });
  } finally {
    for (const descriptor of [log, ...handed]) closeSync(descriptor);
  }
}
