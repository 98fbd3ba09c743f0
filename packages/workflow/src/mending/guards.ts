import type { DomainEvent, Problem } from '@notchwatch/events';
import { LIMITS, type Reading } from '@notchwatch/readers';
import type { Sql } from '@notchwatch/store';
import type { Rows } from '../loads/rows.ts';
import { mendedSubjectWarnings } from './warn-mended-subjects.ts';
import { nearSubjectWarnings } from './warn-near-subjects.ts';
import { smallerReportWarnings } from './warn-smaller-reports.ts';
import type { Guard } from './warning.ts';

const GUARDS: readonly Guard[] = [smallerReportWarnings, mendedSubjectWarnings, nearSubjectWarnings];

/**
 * Returns the function that adds to each file of one load the warnings that need the book. Call it before the file is
 * stored. It only reads, and remembers the load's earlier files, so a dry run gets the same warnings.
 */
export function openGuards(sql: Sql): (reading: Reading, rows: Rows) => Promise<Reading> {
  const guards = GUARDS.map((open) => open(sql));
  return async (reading, rows) => {
    const { events, eventRows, file } = reading;
    const problems: Problem[] = [];
    const rowOf = (event: DomainEvent) => eventRows?.[events.indexOf(event)];
    for (const guard of events.length > 0 ? guards : []) {
      const warnings = await guard(events, rows);
      for (const { event, ...warning } of warnings.slice(0, LIMITS.problems))
        problems.push({ severity: 'warning', file, row: rowOf(event), ...warning });
      const more = warnings.length - LIMITS.problems;
      if (more > 0)
        problems.push({
          severity: 'warning',
          code: 'more-problems',
          file,
          message: `and ${more} more of that kind`,
        });
    }
    return { ...reading, problems: [...reading.problems, ...problems] };
  };
}
