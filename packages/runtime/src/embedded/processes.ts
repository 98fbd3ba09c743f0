import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';

const outputOf = async (program: string, ...args: string[]): Promise<string> =>
  (await promisify(execFile)(program, args, { windowsHide: true })).stdout.trim();

/** Whether a process id is a live PostgreSQL. After a crash it may be a zombie's, or reused by anything. */
export async function isPostgres(pid: number, platform = process.platform): Promise<boolean> {
  if (platform === 'linux')
    return /^\d+ \(postgres\) [^ZX]/.test(await readFile(`/proc/${pid}/stat`, 'utf8').catch(() => ''));
  try {
    process.kill(pid, 0);
  } catch {
    return false;
  }
  try {
    return platform === 'win32'
      ? /^"postgres\.exe"/i.test(await outputOf('tasklist', '/FI', `PID eq ${pid}`, '/FO', 'CSV', '/NH'))
      : /^[^Z]\S*\s+(.*\/)?postgres$/.test(
          await outputOf('ps', '-o', 'stat=', '-o', 'comm=', '-p', String(pid)),
        );
  } catch {
    // Something has the id. To take a live server for dead would start a second on its files.
    return true;
  }
}
