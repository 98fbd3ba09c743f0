import { DAY_MS } from '@notchwatch/events';
import { METHODOLOGY_VERSIONS } from '@notchwatch/methodologies';
import { chore, type Running, type Runtime } from '@notchwatch/runtime';
import { deleteUncited, subjectsWithAssessmentsBefore } from '@notchwatch/store';

/** Subjects in one transaction. Their rows stay locked for its length. */
const BATCH = 10;

/** Deletes the uncited assessments that are older than `keepDays`, on starting and then daily. */
export function startRetention({ database, clock, log }: Runtime, keepDays: number): Running {
  let stopped = false;
  const deleting = chore(
    'Deleting uncited assessments',
    DAY_MS,
    log,
    async () => {
      const madeBefore = new Date(clock().getTime() - keepDays * DAY_MS);
      const ids = await subjectsWithAssessmentsBefore(database, madeBefore);
      let deleted = 0;
      for (let start = 0; start < ids.length && !stopped; start += BATCH)
        deleted += await deleteUncited(database, ids.slice(start, start + BATCH), {
          madeBefore,
          versions: METHODOLOGY_VERSIONS,
        });
      if (deleted > 0) log.info({ deleted, madeBefore }, 'Deleted uncited assessments');
    },
    { housekeeping: true },
  );
  deleting.wake();
  return {
    stop() {
      stopped = true;
      return deleting.stop();
    },
  };
}
