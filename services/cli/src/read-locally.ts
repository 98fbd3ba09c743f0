import type { DomainEvent } from '@notchwatch/events';
import { systemClock, todayOn } from '@notchwatch/runtime/clock';
import type { FileReport } from '@notchwatch/workflow';
import { checkReading, readSource, reportOf } from '@notchwatch/workflow/offline';
import { readOptionsOf, type ReadFlags } from './options.ts';
import { withProgress } from './print/progress.ts';
import { sourcesOf } from './sources.ts';

/** Reads and checks files with no database. `take` is given the events of each in turn. */
export async function readLocally(
  paths: readonly string[],
  flags: ReadFlags,
  take: (events: readonly DomainEvent[]) => void = () => {},
): Promise<FileReport[]> {
  const options = { ...(await readOptionsOf(flags)), today: todayOn(systemClock) };
  const methodologies = new Map<string, string>();
  const reports: FileReport[] = [];
  for (const source of withProgress(await sourcesOf(paths))) {
    for await (const unchecked of readSource(source, options)) {
      const reading = checkReading(unchecked, methodologies);
      take(reading.events);
      reports.push(reportOf(reading));
    }
  }
  return reports;
}
