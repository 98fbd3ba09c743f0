import { describeProblem, type Problem } from '@notchwatch/events';
import { listSome, quote } from '../findings.ts';
import { LIMITS } from '../limits.ts';
import { isRefused, type Annex, type JoinedAnnex, type Reading, type ReadOptions } from '../reading.ts';
import { validateEvent } from '../validate.ts';

type Fault = Pick<Problem, 'code' | 'message'>;

const HOW_TO_JOIN =
  'Give it with the holdings: in the same command or upload, under them, on another sheet of their workbook, or in one zip archive. Or add its rows to the holdings table, with the instrument_type investor, liquidity-line or liquidity';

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
      message: `is part of a holdings report${wanted}, which did not come with it. ${advice}`,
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

/** Refuses each reading that has an annex with a fault. */
function settle<Read extends Reading>(
  readings: readonly Read[],
  faultOf: (annex: Annex) => Fault | undefined,
): Read[] {
  const faults = readings.map(({ annexes = [], file }) =>
    annexes.flatMap((annex): Problem[] => {
      const fault = faultOf(annex);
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

export const holdsOnlyAnnexes = (readings: readonly Reading[]): boolean =>
  readings.length > 0 &&
  readings.every((reading) => reading.events.length === 0 && reading.annexes?.length && !isRefused(reading));

/** Joins a file's annexes, and those of the load's other files, to its reports. One of its own that finds none is refused. */
export function joinAnnexes(readings: readonly Reading[], others: ReadOptions['annexes']): Reading[] {
  if (others === 'keep' && holdsOnlyAnnexes(readings)) return [...readings];
  const settled = settle(readings, (annex) => join(annex, readings));
  const joined = (others === 'keep' ? [] : (others ?? [])).flatMap((annex, index): JoinedAnnex[] => {
    const fault = join(annex, settled);
    return fault?.code === 'no-report' ? [] : [{ index, fault }];
  });
  return settled.map((reading, at) => (at === 0 && joined.length > 0 ? { ...reading, joined } : reading));
}

/** The readings of a file whose annexes were kept, once the load's other files have been read with `annexes`. */
export function settleKeptAnnexes<Read extends Reading>(
  readings: readonly Read[],
  annexes: readonly Annex[],
  joined: readonly JoinedAnnex[],
): Read[] {
  return settle(readings, (annex) => {
    const [first, second] = joined.filter(({ index }) => annexes[index] === annex);
    if (second)
      return {
        code: 'ambiguous',
        message: 'could belong to reports in several files; fill its fund_id and as_of',
      };
    return first ? first.fault : join(annex, []);
  });
}

const HEAD_BYTES = 4096;
/** A workbook or an archive has no head to look at, so only a small one is tried. */
const SMALL_PACKED_BYTES = 128 * 1024;
const LARGEST_BYTES = 8 * 1024 * 1024;
const ANNEX_WORD = /investor|holder|channel|portal|affiliate|undrawn|weekly|\bwla\b|投資家|受益者/i;

/** A quick look that spares reading most of a load's files twice. */
export function mayHoldAnnexes(bytes: Uint8Array): boolean {
  const head = Buffer.from(bytes.subarray(0, HEAD_BYTES));
  if (/^(504b|1f8b|d0cf)/.test(head.toString('hex', 0, 2))) return bytes.length <= SMALL_PACKED_BYTES;
  return (
    bytes.length <= LARGEST_BYTES &&
    ['utf-8', 'shift_jis'].some((encoding) => {
      const text = new TextDecoder(encoding).decode(head).replaceAll('\0', '');
      return !/^\s*[<{[]/.test(text) && ANNEX_WORD.test(text);
    })
  );
}
