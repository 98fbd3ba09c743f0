import { readdirSync } from 'node:fs';
import { describe, expect, inject, test } from 'vitest';
import { rerated } from '../support/events.ts';
import { bookForTest } from '../support/pipeline.ts';
import { apiBreaks, inputBreaks, outputBreaks } from './breaks.ts';
import { openWithoutWorkers, recordOf, RELEASES, restore } from './recorded.ts';
import { contentsOf, fieldsOf, surfaceOf } from './surface.ts';

describe.each(readdirSync(RELEASES))('release %s', (version) => {
  const { recorded, rows, contents } = recordOf(version);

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
    const { databaseUrl, restored } = await restore(version);
    expect(restored.rows).toMatchObject(rows);

    // With no workers yet, since a corrected methodology would rightly rescore it.
    const { api, runtime } = await openWithoutWorkers(databaseUrl);
    for (const [table, count] of Object.entries<number>(rows))
      expect((await runtime.database.query(`SELECT FROM ${table}`)).length, table).toBeGreaterThanOrEqual(
        count,
      );
    expect(await contentsOf(api)).toMatchObject(contents);
    expect(await api.get('/verification')).toMatchObject({ failures: [] });

    // The first record of 0.1.0 has no list of fields.
    if (version !== '0.1.0') {
      const fields = await fieldsOf(api, inject('cli'));
      expect(recorded('fields').filter((field: string) => !fields.includes(field))).toEqual([]);
    }

    const book = await bookForTest('2026-12-10', { databaseUrl });
    // 18% at BB, which scores 18.246, is past the 1.47 of A(fp) by itself.
    await book.send(rerated('2026-12-09', 'Kitahama Trust Bank', 'BB'));
    expect(await book.alerts({ subjectId: 'F1', kind: 'scorecard-drift' })).toMatchObject([
      { recommendedRating: 'BBB(fp)' },
    ]);
  });
});
