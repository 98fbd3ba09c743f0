import type { HoldingsJson } from '@notchwatch/api';
import type { ReactNode } from 'react';
import type { Filters } from '../ui/list.tsx';
import { Nothing, ObligorLink, Rating } from '../ui/marks.tsx';
import type { Column, SectionRow, Sorting } from '../ui/table.tsx';
import { formatCell } from '../ui/words.ts';

export type Heading = HoldingsJson['columns'][number];

const WRAPPED = new Set(['obligor', 'description', 'name', 'location', 'lender']);
const RATINGS = new Set(['ratingUsed', 'ratingBefore', 'ratingAfter']);

/** One holding's part of a figure may be a millionth of a percent. */
export const formatFinely = (value: number, unit: Heading['unit']): string =>
  unit === 'share'
    ? value.toLocaleString('en-US', { style: 'percent', maximumSignificantDigits: 3 })
    : formatCell(value, unit);

export function cellIn({ key, unit }: Heading, { [key]: cell = null }: SectionRow): ReactNode {
  if (cell === null) return <Nothing />;
  if (key === 'obligor') return <ObligorLink id={String(cell)} name={String(cell)} />;
  return RATINGS.has(key) ? <Rating symbol={String(cell)} /> : formatCell(cell, unit);
}

export function columnOf(heading: Heading): Column<SectionRow> {
  const { key, label, unit } = heading;
  return {
    // "Contribution: Score" goes on two lines, to keep its column narrow.
    label: <span className="two-lines">{label.replace(': ', ':\n')}</span>,
    sort: key,
    kind: unit === 'text' ? (WRAPPED.has(key) ? 'text' : undefined) : 'number',
    cell: (row) => cellIn(heading, row),
  };
}

/** Figures and ratings are sorted worst or largest first, and words from A. */
export function sortingOf(filters: Filters<'sort' | 'order'>, headings: readonly Heading[]): Sorting {
  const { sort, order } = filters.values;
  const startsHigh = (key: string) =>
    RATINGS.has(key) || headings.some((one) => one.key === key && one.unit !== 'text');
  return {
    by: sort,
    descending: order === 'desc',
    choose: (key) =>
      filters.set({ sort: key, order: (key === sort ? order === 'asc' : startsHigh(key)) ? 'desc' : 'asc' }),
  };
}

interface MonthProps {
  readonly label: string;
  /** What no choice stands for. */
  readonly usual: string;
  readonly dates: readonly string[];
  readonly value: string;
  readonly choose: (date: string) => void;
}

export const MonthChoice = ({ label, usual, dates, value, choose }: MonthProps) => (
  <select aria-label={label} value={value} onChange={({ target }) => choose(target.value)}>
    <option value="">{usual}</option>
    {[...new Set([...dates, value])].filter(Boolean).map((date) => (
      <option key={date} value={date}>
        {label} {date}
      </option>
    ))}
  </select>
);
