import { STAGES, type CanaryPass, type Fault } from '@notchwatch/store';
import type { StatusJson } from './schemas.ts';

export const DEFAULT_CANARY_SECONDS = 30;
/** A stage has stopped once this many canaries are overdue. */
export const MISSED_CANARIES = 4;
/** Surveillance has fallen behind once a subject has waited this long for either service. */
export const BEHIND_SECONDS = 300;

const SERVICES = {
  ingestion: { name: 'Ingestion', needs: 'Kafka, if the book uses it' },
  rescoring: { name: 'Rescoring', needs: 'Redis and Kafka, if the book uses them' },
  alerts: { name: 'The alert service', needs: 'Kafka, if the book uses it' },
};

export function durationText(seconds: number): string {
  if (seconds < 120) return `${Math.floor(seconds)} s`;
  if (seconds < 7200) return `${Math.floor(seconds / 60)} min`;
  return seconds < 172_800 ? `${Math.floor(seconds / 3600)} h` : `${Math.floor(seconds / 86_400)} days`;
}

export type PathStatus = Pick<StatusJson, 'state' | 'stages' | 'problems'>;

/** The first stage that canaries no longer pass is the one that has stopped. */
function judgeStages(passes: readonly CanaryPass[], oldestStaleSeconds: number): Omit<PathStatus, 'state'> {
  const passOf = (stage: string) => passes.find((pass) => pass.stage === stage);
  const limit = (passOf('ingestion')?.everySeconds ?? DEFAULT_CANARY_SECONDS) * MISSED_CANARIES;
  // One dated far ahead, by a clock since put right, is no better than an old one.
  const stopped = STAGES.find((stage) => Math.abs(passOf(stage)?.ageSeconds ?? Infinity) > limit);
  const stages = STAGES.map((stage, at): StatusJson['stages'][number] => ({
    stage,
    state: stage === stopped ? 'stopped' : stopped && at > STAGES.indexOf(stopped) ? 'unknown' : 'working',
    canaryAt: passOf(stage)?.sentAt?.toISOString() ?? null,
    ageSeconds: passOf(stage)?.ageSeconds ?? null,
  }));

  if (stopped) {
    const { ageSeconds, error } = passOf(stopped) ?? {};
    const { name, needs } = SERVICES[stopped];
    const since = ageSeconds
      ? `has not been seen to work for ${durationText(Math.abs(ageSeconds))}`
      : 'has not been seen to work';
    const message = `${name} ${since}${error ? `: ${error}` : ''}.`;
    const remedy = `See that \`notchwatch start\` or \`notchwatch serve ${stopped}\` is running, and read its log. Check ${needs}.`;
    return { stages, problems: [{ code: 'stopped', message, remedy }] };
  }
  if (oldestStaleSeconds <= BEHIND_SECONDS) return { stages, problems: [] };
  const message = `A subject has waited ${durationText(oldestStaleSeconds)} to be rescored.`;
  const remedy =
    'After a large load this passes. If it does not, add replicas of `notchwatch serve rescoring`.';
  return { stages, problems: [{ code: 'behind', message, remedy }] };
}

const FAULTS = {
  failing: {
    code: 'failing-chore',
    remedy: "Mend that cause, and it goes on by itself. The service's log and `notchwatch doctor` say more.",
  },
  behind: { code: 'behind', remedy: "Read the alert service's log, and look for locks in the database." },
} as const;

/** Whether facts become alerts now, and those are passed on. */
export function judgePath(
  passes: readonly CanaryPass[],
  oldestStaleSeconds: number,
  faults: readonly Pick<Fault, 'kind' | 'message'>[],
): PathStatus {
  const { stages, ...found } = judgeStages(passes, oldestStaleSeconds);
  const problems = [
    ...found.problems,
    ...faults.map(({ kind, message }) => ({ ...FAULTS[kind], message: `${message.replace(/\.$/, '')}.` })),
  ];
  const state = problems.some(isStoppage) ? 'stopped' : problems.length > 0 ? 'behind' : 'working';
  return { state, stages, problems };
}

export const isStoppage = ({ code }: StatusJson['problems'][number]): boolean =>
  code === 'stopped' || code === 'failing-chore';
