import { readFile, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { LIMITS, type DiskFile } from '@notchwatch/readers';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EACCES: 'there is no permission to read it',
  ELOOP: 'it is a link that leads back to itself',
};

/** What editors and operating systems leave in a folder beside the data. */
export const isClutter = (name: string): boolean =>
  /^(\.|~\$|__MACOSX$|thumbs\.db$|desktop\.ini$|readme(\.\w+)?$)/i.test(name);

/** A larger file is left on disk for its reader, which may stream it. */
const HELD_BYTES = 16 * 2 ** 20;

/** A small file's bytes, or where a large one lies. Its format decides how large it may be. */
export async function openFile(path: string): Promise<Uint8Array | DiskFile> {
  const found = await stat(path).catch(() => undefined);
  return found?.isFile() && found.size > HELD_BYTES
    ? { path: resolve(path), length: found.size, modified: found.mtimeMs }
    : readWithinLimit(path);
}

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
