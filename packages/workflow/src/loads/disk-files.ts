import { readFile, stat } from 'node:fs/promises';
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
