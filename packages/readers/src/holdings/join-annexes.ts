import { describeProblem, type Problem } from '@notchwatch/events';
import { listSome, quote } from '../findings.ts';
import { LIMITS } from '../limits.ts';
import type { Annex, Reading } from '../reading.ts';
import { validateEvent } from '../validate.ts';

type Fault = Pick<Problem, 'code' | 'message'>;

const HOW_TO_JOIN =
  'Put it with the holdings: under them, on another sheet of their workbook, or in one zip archive. Or add its rows to the holdings table, with the instrument_type investor, liquidity-line or liquidity';

/** Adds an annex to the one report that it can belong to, or says why not. */
function join({ subjectId, asOf, lists }: Annex, readings: readonly Reading[]): Fault | undefined {
  const reports = readings.flatMap(({ events }) =>
    events.flatMap((event, index) => (event.type === 'holdings.reported' ? [{ events, index, event }] : [])),
  );
  const describe = (some: typeof reports) =>
    listSome(some.map(({ event }) => `${quote(event.data.subjectId)} on ${event.effectiveDate}`));
  const matches = reports.filter(
    ({ event: { data, effectiveDate } }) =>
      (subjectId === undefined || subjectId === data.subjectId || subjectId === data.name) &&
      (asOf ?? effectiveDate) === effectiveDate,
  );
  const [match] = matches;
  if (!match) {
    const wanted = (subjectId ? ` of ${quote(subjectId)}` : '') + (asOf ? ` on ${asOf}` : '');
    const advice = reports.length > 0 ? `It has ${describe(reports)}` : HOW_TO_JOIN;
    return {
      code: 'no-report',
      message: `is part of a holdings report${wanted}, which this file lacks. ${advice}`,
    };
  }
  if (matches.length > 1)
    return { code: 'ambiguous', message: `could belong to ${describe(matches)}; fill its fund_id and as_of` };

  const { events, index, event } = match;
  const held = new Map<string, unknown>(Object.entries(event.data));
  const [twice] =
    Object.entries(lists).find(([field, value]) => {
      const before = held.get(field) ?? value;
      return before !== value && !(Array.isArray(before) && before.length === 0);
    }) ?? [];
  if (twice)
    return {
      code: 'ambiguous',
      message: `gives ${twice}, which ${describe(matches)} has already; keep one of the two`,
    };
  const joined = validateEvent({ ...event, data: { ...event.data, ...lists } });
  if ('problems' in joined)
    return { code: 'bad-value', message: listSome(joined.problems.map(describeProblem), 3) };
  events[index] = joined.event;
  return undefined;
}

/** Joins the annexes among one file's readings to its holdings reports. One that finds no report is refused. */
export function joinAnnexes(readings: readonly Reading[]): Reading[] {
  const faults = readings.map(({ annexes = [], file }) =>
    annexes.flatMap((annex): Problem[] => {
      const fault = join(annex, readings);
      if (!fault) return [];
      return [
        {
          ...fault,
          severity: 'error',
          file,
          row: annex.line,
          message: `the ${annex.table} table ${fault.message}`,
        },
      ];
    }),
  );
  return readings.map((unjoined, index) => {
    const reading = { ...unjoined, annexes: undefined };
    const errors = faults[index]?.slice(0, LIMITS.problems) ?? [];
    if (errors.length === 0) return reading;
    const { read, skipped, refused } = reading.rows;
    const rows = { read: 0, skipped, refused: read + refused };
    return { ...reading, events: [], eventRows: [], rows, problems: [...errors, ...reading.problems] };
  });
}
