import { parseEvent, subjectIdOf, type DomainEvent, type Problem } from '@notchwatch/events';
import { checkEvent } from '@notchwatch/methodologies';
import { parseRating } from '@notchwatch/ratings';
import {
  isRefused,
  LIMITS,
  readFile,
  type FileOptions,
  type Reading,
  type ReadOptions,
  type SourceFile,
} from '@notchwatch/readers';
import type { FileReport } from './receipt.ts';

/** A file that is read only when its turn comes. */
export interface FileSource {
  readonly name: string;
  read(): Promise<SourceFile['bytes']>;
  /** For this file alone. They go before the load's. */
  readonly options?: FileOptions;
  /** Reads it ahead of its turn. Only files that a person gave together have it, and can add to each other's reports. */
  readonly peek?: () => Promise<SourceFile['bytes']>;
}

const NOTHING_READ = { events: [], rows: { read: 0, skipped: 0, refused: 0 }, layout: {}, checks: [] };

/** The same reading with nothing to store, and the reasons why. */
export const refuse = (reading: Reading, problems: readonly Problem[]): Reading => ({
  ...reading,
  events: [],
  problems: [
    ...problems.slice(0, LIMITS.problems).map((problem) => ({ ...problem, file: reading.file })),
    ...reading.problems,
  ],
});

/** One reading for a plain file, and one for each file in an archive. */
export async function* readSource<Read extends Reading = Reading>(
  source: FileSource,
  options: ReadOptions,
  read?: (file: SourceFile, options: ReadOptions) => AsyncIterable<Read>,
): AsyncGenerator<Read | Reading> {
  let bytes: SourceFile['bytes'];
  try {
    bytes = await source.read();
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    const problems: Problem[] = [{ severity: 'error', code: 'unreadable', file: source.name, message }];
    return yield { ...NOTHING_READ, file: source.name, format: 'unknown', problems };
  }
  const file = { name: source.name, bytes };
  yield* read ? read(file, options) : await readFile(file, options);
}

/** Events that came as values, not as a file. They are all taken, or none. */
export function readValues(inputs: readonly unknown[], file: string): Reading {
  const parsed = inputs.map(parseEvent);
  const reading: Reading = {
    ...NOTHING_READ,
    file,
    format: 'events',
    events: parsed.flatMap((result) => ('event' in result ? [result.event] : [])),
    eventRows: inputs.map((_, index) => index + 1),
    problems: [],
    rows: {
      read: inputs.length,
      skipped: 0,
      refused: parsed.filter((result) => 'problems' in result).length,
    },
  };
  const problems = parsed.flatMap((result, index) =>
    'problems' in result ? result.problems.map((problem) => ({ ...problem, row: index + 1 })) : [],
  );
  return problems.length > 0 ? refuse(reading, problems) : reading;
}

/** A mistyped downgrade moves nothing, so say so. The readers of tables and histories say it themselves. */
function offScaleWarnings({ format, events, eventRows, file }: Reading): Problem[] {
  if (!/^(events|json|yaml)/.test(format)) return [];
  const warnings = events.flatMap((event, index): Problem[] => {
    if (event.type !== 'rating.changed' || event.data.rating === undefined) return [];
    const { rating, agency, term } = event.data;
    if (!['national-scale', 'unknown-scale'].includes(parseRating(rating, agency, term).status)) return [];
    const message = `${JSON.stringify(rating)} is on a national or unknown scale; it is kept, and is not used as a rating`;
    return [
      {
        severity: 'warning',
        code: 'doubtful',
        file,
        row: eventRows?.[index],
        column: 'data.rating',
        message,
      },
    ];
  });
  return warnings.slice(0, LIMITS.problems);
}

/** Refuses a file that names a methodology, rating or parameter that does not exist. `methodologies` learns from it. */
export function checkReading(reading: Reading, methodologies: Map<string, string>): Reading {
  for (const event of reading.events) {
    if (event.type === 'subject.registered') methodologies.set(event.data.subjectId, event.data.methodology);
  }
  const problems = reading.events.flatMap((event, index) =>
    checkEvent(event, methodologies.get(subjectIdOf(event) ?? '')).map((problem) => ({
      ...problem,
      row: reading.eventRows?.[index],
    })),
  );
  if (problems.length > 0) return refuse(reading, problems);
  return { ...reading, problems: [...reading.problems, ...offScaleWarnings(reading)] };
}

function countByType(events: readonly DomainEvent[]): Record<string, number> {
  const counts: Record<string, number> = {};
  for (const { type } of events) counts[type] = (counts[type] ?? 0) + 1;
  return counts;
}

export function reportOf(reading: Reading): FileReport {
  const { file, format, events, rows, layout, checks, problems } = reading;
  const subjects = [...new Set(events.flatMap((event) => subjectIdOf(event) ?? []))];
  return {
    file,
    format,
    refused: isRefused(reading),
    events: countByType(events),
    subjects,
    rows,
    layout,
    checks,
    problems: [...problems],
  };
}
