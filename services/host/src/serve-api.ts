import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { ApiContext } from '@notchwatch/api';
import type { Config, Running } from '@notchwatch/runtime';
import { newToken, registerToken, type Database } from '@notchwatch/store';
import { firstSignInCode, signInLink, type Context } from '@notchwatch/workflow';

export const DEFAULT_PORT = 7410;

/** Makes sure that there is an admin token, and says where to find it. */
export async function provideToken(database: Database, { token, dataDir }: Config): Promise<string> {
  if (token) {
    await registerToken(database, token, 'NOTCHWATCH_TOKEN', 'admin');
    return 'NOTCHWATCH_TOKEN';
  }
  const file = join(dataDir, 'token');
  let kept = (await readFile(file, 'utf8').catch(() => '')).trim();
  if (!kept) {
    await mkdir(dataDir, { recursive: true, mode: 0o700 });
    await writeFile(file, `${(kept = newToken())}\n`, { mode: 0o600 });
  }
  await registerToken(database, kept, 'token file', 'admin');
  return file;
}

/** Serves the API on the first of the ports that is free. */
export async function serveApi(
  context: ApiContext,
  host: string,
  ports: readonly number[],
): Promise<Running & { url: string }> {
  // Loaded only now, since a command that just ingests needs no server.
  const api = await (await import('@notchwatch/api')).createApi(context);
  for (const port of ports) {
    try {
      return { url: await api.listen({ host, port }), stop: () => api.close() };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    }
  }
  await api.close();
  throw new Error(`Port ${ports[0]} is in use. Choose another with --port.`);
}

/** What lets the first admin in. Once anyone has signed in there is none, unless `again`. */
export async function invitation(context: Context, url: string, again = false): Promise<string | undefined> {
  const code = await firstSignInCode(context, again);
  return code && `Sign in with this link, which works once: ${signInLink(url, code)}`;
}
