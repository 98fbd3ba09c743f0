import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { CodedError } from '@notchwatch/runtime/errors';
import type { FileSource } from '@notchwatch/workflow';
import { isClutter, openFile } from '@notchwatch/workflow/offline';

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
    if (files.length === 0) throw new CodedError('input-refused', `${path}: the folder holds no files`);
    for (const name of files) sources.push({ name, read: () => openFile(name) });
  }
  return sources;
}
