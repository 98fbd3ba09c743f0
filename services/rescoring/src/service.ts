import { openRescoreQueue, type RescoreJob } from '@notchwatch/messaging';
import { METHODOLOGIES } from '@notchwatch/methodologies';
import { chore, todayOn, together, type Running, type Runtime } from '@notchwatch/runtime';
import { loadStale, markOutdated, saveFailure, staleSubjects, type Message } from '@notchwatch/store';
import { openRescorer } from './rescorer.ts';

const SWEEP_SECONDS = 10;
/** Subjects in one job. A job and its queries cost as much as scoring several funds, so they are shared. */
const BATCH = 20;
const VERSIONS = Object.fromEntries(METHODOLOGIES.map(({ id, version }) => [id, version]));

function jobsFor(messages: readonly Message<'subject.stale'>[]): RescoreJob[] {
  return [true, false].flatMap((urgent) => {
    const ids = [
      ...new Set(messages.filter((message) => message.urgent === urgent).map(({ subjectId }) => subjectId)),
    ];
    return Array.from({ length: Math.ceil(ids.length / BATCH) }, (_, nth) => ({
      urgent,
      subjectIds: ids.slice(nth * BATCH, (nth + 1) * BATCH),
    }));
  });
}

/** Turns stale marks into jobs, and works them. By the time it returns, all that is owed has been queued. */
export async function startRescoring(runtime: Runtime): Promise<Running> {
  const { database, bus, clock } = runtime;
  const log = runtime.log.child({ service: 'rescoring' });
  const rescorer = openRescorer(runtime);

  async function rescoreAll(subjectIds: readonly string[]): Promise<void> {
    const { saved, overtaken } = await rescorer.rescore(subjectIds);
    for (const subject of saved) log.debug(subject, 'Rescored');
    // The rescore that overtook this one may have read older facts, so look again.
    if (overtaken.length > 0) await rescoreAll(overtaken);
  }

  async function work({ subjectIds }: RescoreJob, isLastAttempt: boolean): Promise<void> {
    const [batch] = await Promise.allSettled([rescoreAll(subjectIds)]);
    if (batch.status === 'fulfilled') return;
    // One subject can fail a batch. Taken one at a time, the rest go through.
    const failures: unknown[] = [];
    for (const subject of await loadStale(database, subjectIds)) {
      const { subjectId, traceId } = subject;
      await rescoreAll([subjectId]).catch(async (error: unknown) => {
        failures.push(error);
        log.error({ err: error, subjectId, traceId }, 'Rescoring failed');
        if (isLastAttempt)
          await saveFailure(database, subject, error instanceof Error ? error.message : String(error));
      });
    }
    if (failures.length > 0) throw failures[0];
  }

  const queue = await openRescoreQueue(runtime, work);
  /** The stale marks are the truth: this finds whatever a lost message or a lost job left undone. */
  async function sweep(waitedSeconds: number): Promise<void> {
    await markOutdated(database, todayOn(clock), VERSIONS);
    await queue.add(jobsFor(await staleSubjects(database, waitedSeconds)));
  }
  await sweep(0);
  return together([
    rescorer,
    queue,
    await bus.subscribe('subject.stale', (messages) => queue.add(jobsFor(messages))),
    chore('Sweeping stale subjects', SWEEP_SECONDS * 1000, log, () => sweep(SWEEP_SECONDS)),
  ]);
}
