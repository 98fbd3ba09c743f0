import {
  chore,
  openRescoreQueue,
  together,
  type RescoreJob,
  type Running,
  type Runtime,
} from '@notchwatch/messaging';
import { METHODOLOGIES } from '@notchwatch/methodologies';
import { loadIfStale, markOutdated, saveFailure, staleSubjects, todayOn } from '@notchwatch/store';
import { rescore } from './rescore.ts';
import { openScorer } from './scorer.ts';

const SWEEP_SECONDS = 10;
const VERSIONS = Object.fromEntries(METHODOLOGIES.map(({ id, version }) => [id, version]));

/** Turns stale marks into jobs, and works them. By the time it returns, all that is owed has been queued. */
export async function startRescoring(runtime: Runtime): Promise<Running> {
  const { database, bus, clock } = runtime;
  const log = runtime.log.child({ service: 'rescoring' });
  const scorer = openScorer();

  async function work({ subjectId }: RescoreJob, isLastAttempt: boolean): Promise<void> {
    // The rescore that overtook this one may have read older facts, so look again.
    for (let subject; (subject = await loadIfStale(database, subjectId));) {
      const { traceId } = subject;
      try {
        if ((await rescore(runtime, scorer, subject)) === 'overtaken') continue;
        return log.debug({ subjectId, traceId }, 'Rescored');
      } catch (error) {
        log.error({ err: error, subjectId, traceId }, 'Rescoring failed');
        if (isLastAttempt)
          await saveFailure(database, subject, error instanceof Error ? error.message : String(error));
        throw error;
      }
    }
  }

  const queue = await openRescoreQueue(runtime, work);
  /** The stale marks are the truth: this finds whatever a lost message or a lost job left undone. */
  async function sweep(waitedSeconds: number): Promise<void> {
    await markOutdated(database, todayOn(clock), VERSIONS);
    await queue.add(await staleSubjects(database, waitedSeconds));
  }
  await sweep(0);
  return together([
    scorer,
    queue,
    await bus.subscribe('subject.stale', (messages) => queue.add(messages)),
    chore('Sweeping stale subjects', SWEEP_SECONDS * 1000, log, () => sweep(SWEEP_SECONDS)),
  ]);
}
