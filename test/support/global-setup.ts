import { execFile } from 'node:child_process';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import type { TestProject } from 'vitest/node';
import { useEmbeddedPostgres } from '../../packages/runtime/src/embedded/embedded-postgres.ts';

declare module 'vitest' {
  interface ProvidedContext {
    /** A PostgreSQL server of this run's own. Each test makes a database in it. */
    postgresUrl: string;
    /** The built command. */
    cli: string;
    /** A folder that is deleted when the run ends. */
    scratch: string;
  }
}

const root = resolve(import.meta.dirname, '../..');

export default async function setUp(project: TestProject) {
  const scratch = await mkdtemp(join(tmpdir(), 'notchwatch-test-'));
  // Inside the checkout, where the bundle finds its dependencies.
  await mkdir(join(root, '.tmp'), { recursive: true });
  const dist = await mkdtemp(join(root, '.tmp', 'dist-'));
  await promisify(execFile)(process.execPath, ['--import', 'tsx', 'scripts/build.ts', '--out', dist], {
    cwd: root,
  });
  const postgres = await useEmbeddedPostgres(join(scratch, 'server'));
  // Nothing on this server outlives the run. Tests that kill a server start their own.
  const client = new pg.Client({ connectionString: postgres.url });
  await client.connect();
  for (const setting of ['fsync', 'full_page_writes'])
    await client.query(`ALTER SYSTEM SET ${setting} = off`);
  await client.query('SELECT pg_reload_conf()');
  await client.end();

  process.env.TEST_BUILD = dist;
  project.provide('postgresUrl', postgres.url.replace(/\?.*/, ''));
  project.provide('cli', join(dist, 'notchwatch.js'));
  project.provide('scratch', scratch);
  return async () => {
    await postgres.release();
    await Promise.all([scratch, dist].map((folder) => rm(folder, { recursive: true, force: true })));
  };
}
