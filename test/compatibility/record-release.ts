// Records this version for the tests beside it: `npx tsx test/compatibility/record-release.ts`.
import { createWriteStream, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { AlertJson } from '@notchwatch/api';
import { connectionOver } from '@notchwatch/cli';
import { localTransport, startPipeline } from '@notchwatch/host';
import { writeBackup } from '@notchwatch/store';
import manifest from '../../package.json' with { type: 'json' };
import { sourcesOf } from '../../services/cli/src/sources.ts';
import { contentsOf, RECORDED_AT, surfaceOf } from './surface.ts';

const release = join(import.meta.dirname, 'releases', manifest.version);
if (existsSync(release))
  throw new Error(
    `Version ${manifest.version} is on record, and a release never changes. Raise the version.`,
  );

const dataDir = mkdtempSync(join(tmpdir(), 'notchwatch-release-'));
const pipeline = await startPipeline({ dataDir }, () => RECORDED_AT);
try {
  const admin = connectionOver({ ...localTransport(pipeline), stop: async () => {} });
  await admin.ingest(
    await sourcesOf(
      ['funds', 'money-fund', 'sme-cdo', 'structured-repackaged', 'j-reit'].map((name) => `examples/${name}`),
    ),
    {},
    { wait: true },
  );
  await admin.send('POST', '/users', { name: 'Example Analyst', role: 'analyst' });
  await admin.send('POST', '/mappings', {
    name: 'custodian',
    table: 'holdings',
    columns: { issuer: '発行体名', market_value: 'Value "EUR"' },
  });
  const [alert] = await admin.list<AlertJson>('/alerts', { subjectId: 'F2' });
  await admin.send('POST', `/alerts/${alert.id}/comment`, { note: 'Two lines,\nand a \\ backslash.' });
  await admin.send('POST', `/alerts/${alert.id}/acknowledge`, {
    version: (await admin.get<AlertJson>(`/alerts/${alert.id}`)).version,
  });
  const { assessmentId, ratingVersion } = await admin.get<Record<string, string>>('/subjects/F1');
  await admin.send('POST', '/subjects/F1/actions', {
    action: 'downgrade',
    rating: 'A(fp)',
    assessmentId,
    ratingVersion,
  });
  await pipeline.ingestion.catchUp();

  mkdirSync(release, { recursive: true });
  const { rows } = await writeBackup(
    pipeline.database,
    createWriteStream(join(release, 'book.backup')),
    RECORDED_AT,
  );
  writeFileSync(
    join(release, 'book.json.gz'),
    gzipSync(JSON.stringify({ rows, contents: await contentsOf(admin) })),
  );
  for (const [name, part] of Object.entries(await surfaceOf(admin)))
    writeFileSync(join(release, `${name}.json`), `${JSON.stringify(part)}\n`);
} finally {
  await pipeline.stop();
  rmSync(dataDir, { recursive: true });
}
