import { mkdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import lockfile from 'proper-lockfile';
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
  const share = await underFolderLock(dataDir, () => cluster.connect());
  return {
    url: share.url,
    lost: share.lost,
    release: () =>
      underFolderLock(dataDir, async () => {
        if (await share.leave()) await cluster.stop();
      }),
  };
}
