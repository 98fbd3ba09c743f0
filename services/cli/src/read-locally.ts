import type { DomainEvent } from '@notchwatch/events';
import { systemClock, todayOn } from '@notchwatch/runtime/clock';
import type { FileReport } from '@notchwatch/workflow';
import { checkDates, checkReading, readSource, readLoad, reportOf } from '@notchwatch/workflow/offline';
import { Refused } from './failure.ts';
import { readOptionsOf, type ReadFlags } from './options.ts';
import { problemLines, tellProblems } from './print/file-report.ts';
import { withProgress } from './progress/files.ts';
import { sourcesOf } from './sources.ts';

/** Reads and checks files with no database. `take` is given the events of each in turn. Without it, they are checked as for storing. */
export async function readLocally(
  paths: readonly string[],
  flags: ReadFlags,
  take?: (events: readonly DomainEvent[]) => void,
): Promise<FileReport[]> {
  const options = { ...(await readOptionsOf(flags)), today: todayOn(systemClock), namesAfterFile: true };
  const methodologies = new Map<string, string>();
  const reports: FileReport[] = [];
  for await (const unchecked of readLoad(withProgress(await sourcesOf(paths)), options, readSource)) {
    const reading = checkReading(unchecked, methodologies);
    take?.(reading.events);
    reports.push(reportOf(take ? reading : checkDates(reading, options.today)));
  }
  return reports;
}

/** The events of all the files. Their problems are told, and a refused file ends the command. */
export async function readEvents(paths: readonly string[], flags: ReadFlags) {
  const batches: (readonly DomainEvent[])[] = [];
  const reports = await readLocally(paths, flags, (events) => batches.push(events));
  tellProblems(reports);
  if (reports.some(({ refused }) => refused)) throw new Refused(reports.flatMap(problemLines).join('\n'));
  return { events: batches.flat(), reports };
}
