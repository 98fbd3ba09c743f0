import { createReadStream, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { connectionOver } from '@notchwatch/cli';
import { localTransport, openRuntime } from '@notchwatch/host';
import { openIngestion } from '@notchwatch/ingestion';
import { openDatabase, restoreBackup } from '@notchwatch/store';
import { describe, expect, onTestFinished, test } from 'vitest';
import { rerated } from '../support/events.ts';
import { bookForTest, newDatabase } from '../support/pipeline.ts';
import { apiBreaks, inputBreaks, outputBreaks } from './breaks.ts';
import { contentsOf, RECORDED_AT, surfaceOf } from './surface.ts';

const RELEASES = join(import.meta.dirname, 'releases');

describe.each(readdirSync(RELEASES))('release %s', (version) => {
  const recorded = (name: string) =>
    JSON.parse(readFileSync(join(RELEASES, version, `${name}.json`), 'utf8'));

  test('a program written against it still works', async () => {
    const { openapi, events, commands } = await surfaceOf((await bookForTest()).api);
    expect(apiBreaks(recorded('openapi'), openapi)).toEqual([]);
    const schemaBreaks = Object.entries(recorded('events')).flatMap(([type, schema]) =>
      events[type]
        ? (type === 'published-entry' ? outputBreaks : inputBreaks)(schema, events[type], type)
        : [`${type} is gone`],
    );
    expect(schemaBreaks).toEqual([]);
    expect(recorded('commands').filter((usage: string) => !commands.includes(usage))).toEqual([]);
  });

  test('a book stored by it is migrated, reads back whole, and goes on being surveilled', async () => {
    const { rows, contents } = JSON.parse(
      String(gunzipSync(readFileSync(join(RELEASES, version, 'book.json.gz')))),
    );
    const databaseUrl = await newDatabase();
    const database = openDatabase(databaseUrl);
    const restored = await restoreBackup(
      database,
      createReadStream(join(RELEASES, version, 'book.backup')),
    ).finally(() => database.close());
    expect(restored.rows).toMatchObject(rows);

    // With no workers yet, since a corrected methodology would rightly rescore it.
    const runtime = await openRuntime({ dataDir: '', databaseUrl }, () => RECORDED_AT);
    onTestFinished(() => runtime.stop());
    const api = connectionOver({
      ...localTransport({ ...runtime, ingestion: openIngestion(runtime) }),
      stop: async () => {},
    });
    expect(await contentsOf(api)).toMatchObject(contents);
    expect(await api.get('/verification')).toMatchObject({ failures: [] });

    const book = await bookForTest('2026-12-10', { databaseUrl });
    // 18% at BB, which scores 18.246, is past the 1.47 of A(fp) by itself.
    await book.send(rerated('2026-12-09', 'Kitahama Trust Bank', 'BB'));
    expect(await book.alerts({ subjectId: 'F1', kind: 'scorecard-drift' })).toMatchObject([
      { recommendedRating: 'BBB(fp)' },
    ]);
  });
});
