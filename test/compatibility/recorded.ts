import { createReadStream, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { connectionOver } from '@notchwatch/cli';
import { localTransport, openRuntime } from '@notchwatch/host';
import { openIngestion } from '@notchwatch/ingestion';
import { openDatabase, restoreBackup } from '@notchwatch/store';
import { onTestFinished } from 'vitest';
import { newDatabase } from '../support/pipeline.ts';
import { RECORDED_AT } from './surface.ts';

export const RELEASES = join(import.meta.dirname, 'releases');

/** What a release wrote down: its book's row counts, contents and keys, and each part of its interface by name. */
export function recordOf(version: string) {
  const read = (file: string) => readFileSync(join(RELEASES, version, file));
  const { rows, contents, keys } = JSON.parse(String(gunzipSync(read('book.json.gz'))));
  return { rows, contents, keys, recorded: (name: string) => JSON.parse(String(read(`${name}.json`))) };
}

/** The release's backup, in a new database. */
export async function restore(version: string) {
  const databaseUrl = await newDatabase();
  const database = openDatabase(databaseUrl);
  const backup = createReadStream(join(RELEASES, version, 'book.backup'));
  return { databaseUrl, restored: await restoreBackup(database, backup).finally(() => database.close()) };
}

/** Migrates the book and serves it as it was stored, until the calling test ends. */
export async function openWithoutWorkers(databaseUrl: string) {
  const runtime = await openRuntime({ dataDir: '', databaseUrl }, () => RECORDED_AT);
  onTestFinished(() => runtime.stop());
  const transport = localTransport({ ...runtime, ingestion: openIngestion(runtime) });
  return { runtime, api: connectionOver({ ...transport, stop: async () => {} }) };
}
