import { LOCKS, openDatabase } from '@notchwatch/store';
import { expect, onTestFinished, test } from 'vitest';
import { fileWith, launch, notchwatchJson } from '../support/cli.ts';
import { registered, report, rerated } from '../support/events.ts';
import { eventually } from '../support/eventually.ts';
import { newDatabase } from '../support/pipeline.ts';

const CHANGES = 2000;

test('a kill halfway through an undo leaves all or nothing, and the rescoring that it owed is done', async () => {
  const url = await newDatabase();
  const options = { env: { DATABASE_URL: url } };
  const database = openDatabase(url);
  onTestFinished(() => database.close());
  const book = [registered('F1', 'AA(fp)', { reportEveryMonths: 0 }), report('F1', '2026-01-31', [['Issuer 0', 'AA', 1]])];
  const feed = Array.from({ length: CHANGES }, (_, index) => rerated('2026-02-02', `Issuer ${index}`, 'A'));
  await notchwatchJson(['ingest', fileWith('book.jsonl', book)], options);
  const { loadId } = await notchwatchJson(['ingest', fileWith('feed.jsonl', feed)], options);
  const stored = async () =>
    (
      await database.query(
        `SELECT (SELECT count(*)::int FROM retractions) AS retracted, (SELECT count(undone_at)::int FROM loads) AS undone,
                (SELECT outcome FROM subjects) AS outcome`,
      )
    )[0];

  /** Holds a lock until the undo has come to wait for it, and kills it there. */
  const killAt = (lock: string) =>
    database.transaction(async (sql) => {
      await sql.query(lock);
      const undoing = launch(['loads', 'undo', loadId, '--reason', 'The wrong feed.'], options);
      await eventually(() =>
        database.query("SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"),
      ).not.toEqual([]);
      await undoing.stop('SIGKILL');
    });

  // The trail is the last thing that it writes.
  await killAt(`SELECT pg_advisory_xact_lock(${LOCKS.auditTrail})`);
  expect(await stored()).toEqual({ retracted: 0, undone: 0, outcome: 'A(fp)' });
  await eventually(() =>
    database.query("SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"),
  ).toEqual([]);
  // Only the rescoring that follows the commit reads assessments.
  await killAt('LOCK TABLE assessments');
  expect(await stored()).toEqual({ retracted: CHANGES, undone: 1, outcome: 'A(fp)' });

  expect(await notchwatchJson(['alerts', '--kind', 'scorecard-drift', '--status', 'all'], options)).toMatchObject([
    { resolution: 'raised-in-error' },
  ]);
  expect(await stored()).toMatchObject({ outcome: 'AA(fp)' });
});
