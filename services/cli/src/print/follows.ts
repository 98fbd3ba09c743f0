import { groupBy, listOf, sumOf } from '@notchwatch/methodologies';
import type { FollowJson } from '@notchwatch/workflow';
import { timeText } from '../listing.ts';
import { counted } from './output.ts';
import { barOf } from './progress.ts';
import { tableOr } from './table.ts';

export const followsTable = tableOr<FollowJson>(
  'Nothing is followed. Give `notchwatch follow` a CIK or a series id.',
  [
    { heading: 'Id', cell: ({ id }) => id },
    { heading: 'Status', cell: ({ status }) => status },
    { heading: 'Filings', cell: ({ loaded }) => loaded, right: true },
    { heading: 'Latest', cell: ({ latestFiledOn }) => latestFiledOn },
    { heading: 'Checked', cell: ({ checkedAt }) => timeText(checkedAt) },
    {
      heading: 'Name',
      cell: ({ subjects, filer }) =>
        listOf(
          subjects.map(({ id, name }) => name ?? (subjects.length === 1 ? filer : null) ?? id),
          3,
        ) || filer,
    },
  ],
);

/** One line for each thing that is wrong with a follow. */
export function followProblems(follow: FollowJson): { severity: 'error' | 'warning'; line: string }[] {
  const { id, cik, error, status, toFetch, loaded, refused, since } = follow;
  const left = toFetch > 0 ? `; ${counted(toFetch, 'filing')} will be tried again` : '';
  const isEmpty = status === 'current' && loaded === 0 && refused.length === 0;
  return [
    ...(error ? [{ severity: 'error' as const, line: `${id} is failing${left}: ${error}` }] : []),
    ...(isEmpty
      ? [
          {
            severity: 'error' as const,
            line: `${id} is in none of the filings of CIK ${cik} since ${since}.`,
          },
        ]
      : []),
    ...refused.map(({ form, filedOn, error: cause, url, superseded }) => ({
      severity: superseded ? ('warning' as const) : ('error' as const),
      line: `${id}: the ${form} filed on ${filedOn} was refused: ${cause} (${url})`,
    })),
  ];
}

/** Draws how many filings have been fetched, on standard error. Into a log, it writes a line for each quarter. */
export function followProgress() {
  let [done, left, shown] = [0, 0, ''];
  return {
    draw(follows: readonly FollowJson[]): void {
      // Follows of one filer share the filings whose series is not known yet.
      const byFiler = [...groupBy(follows, ({ cik }) => cik).values()];
      const now = sumOf(byFiler, (own) => Math.max(...own.map(({ toFetch }) => toFetch)));
      [done, left] = [done + Math.max(left - now, 0), now];
      if (done + left === 0) return;
      const bar = barOf(done, done + left, 'filings');
      const step = process.stderr.isTTY ? bar : String(Math.floor((4 * done) / (done + left)));
      if (step !== shown) process.stderr.write(process.stderr.isTTY ? `\r${bar}` : `${bar}\n`);
      shown = step;
    },
    end(): void {
      if (shown && process.stderr.isTTY) process.stderr.write('\n');
    },
  };
}
