import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, readlink, realpath, rename, stat, writeFile } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { describeProblem } from '@notchwatch/events';
import { chore, type ChannelRole, type Running, type Runtime } from '@notchwatch/runtime';
import { isClutter, openFile, type Ingestion } from '@notchwatch/workflow';

const STORED = 'stored';
const REFUSED = 'refused';
/** What browsers and transfer programs call a file until it is whole. */
const UNFINISHED = /\.(tmp|temp|part|partial|filepart|crdownload|download)$/i;
const WRITE_MODES = 0o3;

/** Whether a process on this machine has the file open for writing, where the system shows that. */
async function isOpenForWriting(path: string): Promise<boolean> {
  const listed = (folder: string) => readdir(folder).catch((): string[] => []);
  for (const pid of (await listed('/proc')).filter((name) => /^\d+$/.test(name))) {
    const writing = (await listed(`/proc/${pid}/fd`)).map(async (fd) => {
      if ((await readlink(`/proc/${pid}/fd/${fd}`).catch(() => '')) !== path) return false;
      const flags = /^flags:\s*(\d+)/m.exec(
        await readFile(`/proc/${pid}/fdinfo/${fd}`, 'utf8').catch(() => ''),
      )?.[1];
      return (Number.parseInt(flags ?? '0', 8) & WRITE_MODES) !== 0;
    });
    if ((await Promise.all(writing)).includes(true)) return true;
  }
  return false;
}

async function waitingIn(folder: string, top = true): Promise<string[]> {
  const files: string[][] = [];
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (
      isClutter(entry.name) ||
      UNFINISHED.test(entry.name) ||
      (top && [STORED, REFUSED].includes(entry.name))
    )
      continue;
    if (entry.isDirectory()) files.push(await waitingIn(join(folder, entry.name), false));
    else if (entry.isFile()) files.push([join(folder, entry.name)]);
  }
  return files.flat().sort();
}

/** Changes whenever the file does; undefined once it has gone. */
const stampOf = (path: string): Promise<string | undefined> =>
  stat(path).then(
    ({ size, mtimeMs }) => `${size} ${mtimeMs}`,
    () => undefined,
  );

/** Moves a file under `stored` or `refused`, overwriting nothing, with any problems beside it. */
async function setAside(
  folder: string,
  path: string,
  shelf: string,
  problems: readonly string[],
): Promise<void> {
  const wanted = join(folder, shelf, relative(folder, path));
  let target = wanted;
  for (let copy = 2; existsSync(target); copy++) target = wanted.replace(/(\.[^./\\]*)?$/, `-${copy}$1`);
  await mkdir(dirname(target), { recursive: true });
  if (problems.length > 0) await writeFile(`${target}.reason.txt`, `${problems.join('\n')}\n`);
  await rename(path, target);
}

/**
 * Ingests each file that is put in the folder, once it has stopped changing for `quietMs`. It looks rather than listens,
 * because network shares send no notices. A file is moved only after it is stored, so a crash repeats it harmlessly.
 */
export async function watchDropFolder(
  given: string,
  { ingestion, log }: Pick<Runtime, 'log'> & { ingestion: Ingestion },
  { quietMs = 5000, role = 'ingest' }: { readonly quietMs?: number; readonly role?: ChannelRole } = {},
): Promise<Running> {
  await mkdir(given, { recursive: true });
  const folder = await realpath(given);
  let seen = new Map<string, { stamp: string | undefined; since: number }>();
  const untaken = new Map<string, unknown>();
  let stopping = false;

  async function take(path: string, stamp: string | undefined): Promise<void> {
    const name = relative(folder, path);
    const bytes = openFile(path);
    await bytes.catch(() => {});
    if ((await stampOf(path)) !== stamp) return;
    const receipt = await ingestion.files(
      [{ name, read: () => bytes }],
      {},
      { sender: { name: 'drop folder', role, channel: true } },
    );
    // Had it grown meanwhile, it stays, and the whole file will replace what was read.
    if ((await stampOf(path)) !== stamp) return;
    const problems = receipt.files.flatMap((file) =>
      file.problems.map(
        (problem) => `${problem.severity}: ${describeProblem({ file: file.file, ...problem })}`,
      ),
    );
    await setAside(folder, path, receipt.accepted ? STORED : REFUSED, problems);
    if (!receipt.accepted)
      log.warn({ file: name, traceId: receipt.traceId }, `A dropped file was refused: ${problems[0]}`);
  }

  const looking = chore(`Watching ${folder}`, quietMs / 5, log, async () => {
    const before = seen;
    seen = new Map();
    for (const path of await waitingIn(folder)) {
      const [stamp, earlier] = [await stampOf(path), before.get(path)];
      seen.set(path, earlier && earlier.stamp === stamp ? earlier : { stamp, since: performance.now() });
    }
    for (const [path, { stamp, since }] of seen) {
      if (stopping || !stamp || performance.now() - since < quietMs || (await isOpenForWriting(path)))
        continue;
      // One file that cannot be taken must not hold up the rest.
      try {
        await take(path, stamp);
        untaken.delete(path);
      } catch (error) {
        log.warn({ err: error, file: path }, 'A dropped file could not be taken, and will be tried again');
        untaken.set(path, error);
        seen.set(path, { stamp, since: performance.now() });
      }
    }
    for (const [path, cause] of untaken)
      if (seen.has(path)) throw new Error(`${relative(folder, path)} cannot be taken`, { cause });
      else untaken.delete(path);
  });
  return {
    stop() {
      stopping = true;
      return looking.stop();
    },
  };
}
