// Records this version for the tests beside it: `npx tsx test/compatibility/record-release.ts`.
import { createWriteStream, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { connectionOver } from '@notchwatch/cli';
import { localTransport, startPipeline } from '@notchwatch/host';
import { writeBackup } from '@notchwatch/store';
import manifest from '../../package.json' with { type: 'json' };
import { fillBook } from './fill-book.ts';
import { contentsOf, fieldsOf, RECORDED_AT, surfaceOf } from './surface.ts';

const release = join(import.meta.dirname, 'releases', manifest.version);
if (existsSync(release))
  throw new Error(
    `Version ${manifest.version} is on record, and a release never changes. Raise the version.`,
  );

const dataDir = mkdtempSync(join(tmpdir(), 'notchwatch-release-'));
const pipeline = await startPipeline({ dataDir }, () => RECORDED_AT);
try {
  const admin = connectionOver({ ...localTransport(pipeline), stop: async () => {} });
  const keys = await fillBook(pipeline, admin);

  mkdirSync(release, { recursive: true });
  const { rows } = await writeBackup(
    pipeline.database,
    createWriteStream(join(release, 'book.backup')),
    RECORDED_AT,
  );
  writeFileSync(
    join(release, 'book.json.gz'),
    gzipSync(JSON.stringify({ rows, keys, contents: await contentsOf(admin) })),
  );
  const fields = await fieldsOf(admin, 'dist/notchwatch.js');
  for (const [name, part] of Object.entries({ ...(await surfaceOf(admin)), fields }))
    writeFileSync(join(release, `${name}.json`), `${JSON.stringify(part)}\n`);
} finally {
  await pipeline.stop();
  rmSync(dataDir, { recursive: true });
}
