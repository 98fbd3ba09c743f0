import { chore, failingChores, type Running, type Runtime } from '@notchwatch/runtime';
import { faultKey, forgetFault, noteFault, readTrailPositions, type Fault } from '@notchwatch/store';
import { durationText, MISSED_CANARIES } from '@notchwatch/workflow';

const LOOK_SECONDS = 5;
const READERS = { feeds: 'The feeds are', kafka: 'Publishing to Kafka is' };
export type TrailReader = keyof typeof READERS;

/** Puts in the status what canaries do not cross: this process's chores, and the `readers` of the audit trail that it runs. */
export function reportFaults(
  { database, log }: Runtime,
  canarySeconds: number,
  readers: readonly TrailReader[],
): Running {
  const limitMs = canarySeconds * MISSED_CANARIES * 1000;
  /** For each reader, where the trail ended when it was last seen to keep up. */
  const goals = new Map<TrailReader, { position: number; since: number }>();
  const reported = new Set<string>();

  async function lagging(): Promise<Fault[]> {
    if (readers.length === 0) return [];
    const [positions, now] = [await readTrailPositions(database), performance.now()];
    return readers.flatMap((name) => {
      const goal = goals.get(name);
      if (!goal || positions[name] >= goal.position) {
        goals.set(name, { position: positions.head, since: now });
        return [];
      }
      const message = `${READERS[name]} ${durationText((now - goal.since) / 1000)} behind the audit trail`;
      return now - goal.since > limitMs ? { kind: 'behind', name, message } : [];
    });
  }

  async function report(faults: readonly Fault[]): Promise<void> {
    for (const fault of faults) {
      reported.add(faultKey(fault));
      await noteFault(database, fault);
    }
    for (const key of reported) {
      if (faults.some((fault) => faultKey(fault) === key)) continue;
      await forgetFault(database, key);
      reported.delete(key);
    }
  }

  const reporting = chore(
    'Looking for faults',
    Math.min(canarySeconds, LOOK_SECONDS) * 1000,
    log,
    async () => {
      const faults = failingChores(limitMs).map((failing): Fault => ({ kind: 'failing', ...failing }));
      try {
        faults.push(...(await lagging()));
      } finally {
        await report(faults);
      }
    },
  );
  return {
    async stop() {
      await reporting.stop();
      // Whatever cannot be withdrawn lapses.
      await report([]).catch(() => {});
    },
  };
}
