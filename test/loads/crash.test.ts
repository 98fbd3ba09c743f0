import { addDays, dateOf } from '@notchwatch/events';
import { LOCKS, openDatabase } from '@notchwatch/store';
import { expect, onTestFinished, test } from 'vitest';
import { launch, notchwatchJson } from '../support/cli.ts';
import { registered, report, rerated } from '../support/events.ts';
import { eventually } from '../support/eventually.ts';
import { newDatabase, openBook } from '../support/pipeline.ts';

const CHANGES = 2000;
/** An older feed would count as stopped, and the command would first raise that alert. */
const YESTERDAY = addDays(dateOf(new Date()), -1);

test('a kill halfway through an undo leaves all or nothing, and the rescoring that it owed is done', async () => {
  const url = await newDatabase();
  const options = { env: { DATABASE_URL: url } };
  const database = openDatabase(url);
  onTestFinished(() => database.close());
  const book = [
    registered('F1', 'AA(fp)', { reportEveryMonths: 0 }),
    report('F1', '2026-01-31', [['Issuer 0', 'AA', 1]]),
  ];
  const feed = Array.from({ length: CHANGES }, (_, index) => rerated(YESTERDAY, `Issuer ${index}`, 'A'));
  const before = await openBook(dateOf(new Date()), { databaseUrl: url });
  await before.send(book);
  const { loadId = '' } = await before.send(feed);
  // Its reminders go out now, so that the command has nothing to do before the undo.
  await before.restartOn(dateOf(new Date()));
  await before.stop();
  const stored = async () =>
    (
      await database.query(
        `SELECT (SELECT count(*)::int FROM retractions) AS retracted, (SELECT count(undone_at)::int FROM loads) AS undone,
                (SELECT outcome FROM subjects) AS outcome`,
      )
    )[0];

  const waitingWith = (table: string) =>
    database.query(
      `SELECT FROM pg_locks JOIN pg_stat_activity USING (pid)
       WHERE datname = current_database() AND wait_event_type = 'Lock' AND relation = $1::regclass AND mode = 'RowExclusiveLock'`,
      [table],
    );

  /** Holds a lock until the undo has written to a table, or is about to, and has come to wait. It is killed there. */
  const killAt = (lock: string, table: string) =>
    database.transaction(async (sql) => {
      await sql.query(lock);
      const undoing = launch(['loads', 'undo', loadId, '--reason', 'The wrong feed.'], options);
      await eventually(() => waitingWith(table)).not.toEqual([]);
      await undoing.stop('SIGKILL');
    });

  // The trail is the last thing that it writes.
  await killAt(`SELECT pg_advisory_xact_lock(${LOCKS.auditTrail})`, 'retractions');
  await eventually(() => waitingWith('retractions')).toEqual([]);
  expect(await stored()).toEqual({ retracted: 0, undone: 0, outcome: 'A(fp)' });
  // Only the rescoring that follows the commit saves what a subject depends on, and only if that seems to have changed.
  await database.query('UPDATE subjects SET lookups_digest = NULL');
  await killAt('LOCK TABLE dependencies IN SHARE MODE', 'dependencies');
  expect(await stored()).toEqual({ retracted: CHANGES, undone: 1, outcome: 'A(fp)' });

  expect(
    await notchwatchJson(['alerts', '--kind', 'scorecard-drift', '--status', 'resolved'], options),
  ).toMatchObject([{ resolution: 'raised-in-error' }]);
  expect(await stored()).toMatchObject({ outcome: 'AA(fp)' });
});
