import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startPipeline } from '@notchwatch/host';
import { useEmbeddedPostgres } from '@notchwatch/runtime';
import { expect, inject, test, vi, onTestFinished } from 'vitest';
import { isPostgres } from '../../packages/runtime/src/embedded/processes.ts';
import { newFolder, notchwatch } from '../support/cli.ts';
import { registered } from '../support/events.ts';
import { failureOf, needs, run } from './support.ts';

test('a book from another major version of PostgreSQL is carried over by the steps in the refusal', async () => {
  const dataDir = newFolder();
  // Settings that are meant for other servers.
  vi.stubEnv('PGSSLMODE', 'verify-full').stubEnv('PGOPTIONS', '-c search_path=elsewhere');
  onTestFinished(() => void vi.unstubAllEnvs());
  const before = await startPipeline({ dataDir });
  await before.ingestion.events([registered('F1')], 'test', { wait: true }).finally(() => before.stop());

  // Only one major version is installed, so the folder's mark stands for the change of release.
  const mark = join(dataDir, 'postgres', 'data', 'PG_VERSION');
  const own = readFileSync(mark, 'utf8');
  writeFileSync(mark, '17\n');
  const [refusal, ...steps] = (await failureOf(useEmbeddedPostgres(dataDir))).split('\n');
  expect(refusal).toContain(`stored by PostgreSQL 17, and this release has ${own.trim()}.`);
  const [backup, rename, restore] = steps.map((step) =>
    [...step.replace(/^.*: notchwatch|^2. Rename| to (?=")|\.$/g, ' ').matchAll(/"(.*?)"|\S+/g)].map(
      ([word, quoted]) => quoted ?? word,
    ),
  );

  writeFileSync(mark, own);
  expect(await notchwatch(backup)).toMatchObject({ status: 0 });
  writeFileSync(mark, '17\n');
  renameSync(rename[0], rename[1]);
  expect(await notchwatch(restore)).toMatchObject({ status: 0 });

  const after = await startPipeline({ dataDir });
  onTestFinished(() => after.stop());
  expect(await after.database.query('SELECT id FROM subjects')).toEqual([{ id: 'F1' }]);
});

test.for(['linux', 'darwin'] as const)(
  'as on %s, a process id that went to another program is no server',
  async (platform, context) => {
    needs(context, 'ps');
    context.skip(platform === 'linux' && process.platform !== 'linux', 'There is no /proc.');
    const [{ pid }] = await run(
      inject('postgresUrl'),
      "SELECT split_part(pg_read_file('postmaster.pid'), E'\\n', 1)::int AS pid",
    );
    expect([await isPostgres(Number(pid), platform), await isPostgres(process.pid, platform)]).toEqual([
      true,
      false,
    ]);
  },
);
