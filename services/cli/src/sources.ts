import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import type { FileSource } from '@notchwatch/ingestion';
import { LIMITS } from '@notchwatch/readers';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EACCES: 'there is no permission to read it',
  ELOOP: 'it is a link that leads back to itself',
};

/** What editors and operating systems leave in a folder beside the data. */
export const isClutter = (name: string): boolean =>
  /^(\.|~\$|__MACOSX$|thumbs\.db$|desktop\.ini$|readme(\.\w+)?$)/i.test(name);

export async function readWithinLimit(path: string): Promise<Uint8Array> {
  try {
    const { size } = await stat(path);
    if (size > LIMITS.fileBytes)
      throw new Error(
        `it is ${Math.ceil(size / 2 ** 20)} MiB, and the limit is ${LIMITS.fileBytes / 2 ** 20} MiB`,
      );
    return await readFile(path);
  } catch (error) {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''];
    throw cause ? new Error(cause) : error;
  }
}

async function filesUnder(path: string, visited: Set<string>): Promise<string[]> {
  if (!(await stat(path).catch(() => undefined))?.isDirectory()) return [path];
  const real = await realpath(path);
  if (visited.has(real)) return [];
  visited.add(real);
  const files: string[][] = [];
  for (const name of (await readdir(path)).sort())
    if (!isClutter(name)) files.push(await filesUnder(join(path, name), visited));
  return files.flat();
}

/** The named files, and all those in the named folders. "-" is standard input. */
export async function sourcesOf(paths: readonly string[]): Promise<FileSource[]> {
  const sources: FileSource[] = [];
  for (const path of paths) {
    if (path === '-') {
      const bytes = await buffer(process.stdin);
      sources.push({ name: 'standard input', read: async () => bytes });
      continue;
    }
    const files = await filesUnder(path, new Set());
    if (files.length === 0) throw new Error(`${path}: the folder holds no files`);
    for (const name of files) sources.push({ name, read: () => readWithinLimit(name) });
  }
  return sources;
}
