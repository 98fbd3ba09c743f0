import { groupBy, listOf, sumOf } from '@notchwatch/methodologies';
import type { FollowJson } from '@notchwatch/workflow';
import { timeText } from '../listing.ts';
import { counted } from './output.ts';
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

/** Follows of one filer share the filings whose series is not known yet. */
export const filingsLeft = (follows: readonly FollowJson[]): number =>
  sumOf([...groupBy(follows, ({ cik }) => cik).values()], (own) =>
    Math.max(...own.map(({ toFetch }) => toFetch)),
  );
