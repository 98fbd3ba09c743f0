import { mkdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import lockfile from 'proper-lockfile';
import { LOCKS } from '../locks.ts';
import { Cluster } from './cluster.ts';

export interface EmbeddedPostgres {
  readonly url: string;
  /** Settles if the server goes away while it is in use. */
  readonly lost: Promise<void>;
  /** Stops the server, unless another process is using it. */
  release(): Promise<void>;
}

async function underFolderLock<Result>(dataDir: string, work: () => Promise<Result>): Promise<Result> {
  const unlock = await lockfile.lock(dataDir, {
    lockfilePath: join(dataDir, 'starting.lock'),
    // The lock of a killed process lapses after this long.
    stale: 5000,
    update: 1000,
    retries: { retries: 3000, factor: 1, minTimeout: 50 },
    // PostgreSQL's own lock still keeps out a second server.
    onCompromised: () => {},
  });
  try {
    return await work();
  } finally {
    await unlock().catch(() => {});
  }
}

/** Joins the instance in a folder, starting it if it is not running. The last process to leave stops it. */
export async function useEmbeddedPostgres(folder: string): Promise<EmbeddedPostgres> {
  const dataDir = resolve(folder);
  await mkdir(dataDir, { recursive: true, mode: 0o700 });
  const cluster = new Cluster(dataDir);
  const { client, url } = await underFolderLock(dataDir, async () => {
    const connection = await cluster.connect();
    await connection.client.query('SELECT pg_advisory_lock_shared($1)', [LOCKS.embeddedUsers]);
    return connection;
  });

  return {
    url,
    lost: new Promise((lost) => client.once('error', () => lost())),
    release: () =>
      underFolderLock(dataDir, async () => {
        const last = await client
          .query<{ last: boolean }>(
            'SELECT pg_advisory_unlock_shared($1), pg_try_advisory_lock($1) AS last',
            [LOCKS.embeddedUsers],
          )
          .then(
            ({ rows }) => rows[0]?.last,
            () => false,
          );
        await client.end();
        if (last) await cluster.stop();
      }),
  };
}
