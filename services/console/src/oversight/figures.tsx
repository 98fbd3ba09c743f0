import { Link } from 'react-router';
import { withQuery, type Query } from '../api/client.ts';
import { Nothing, type Tone } from '../ui/marks.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { count } from '../ui/words.ts';

interface FigureProps {
  readonly value: number;
  /** The page that lists what it counts, and its filters. */
  readonly list: string;
  readonly query: Query;
  readonly tone?: Tone;
  readonly children?: string;
}

/** A count that links to what it counts. */
export function Figure({ value, list, query, tone, children = count(value) }: FigureProps) {
  if (value === 0) return <Nothing>0</Nothing>;
  return (
    <Link className={`figure ${tone ?? ''}`} to={withQuery(list, query)}>
      {children}
    </Link>
  );
}

export interface Count<Row> {
  readonly label: string;
  readonly of: (row: Row) => number;
  readonly query?: Query;
  readonly tone?: Tone;
}

interface CountsProps<Row> {
  readonly heading: string;
  readonly rows: readonly Row[];
  readonly nameOf: (row: Row) => string;
  readonly list: string;
  /** What picks a row's items from the list. */
  readonly queryOf: (row: Row) => Query;
  readonly counts: readonly Count<Row>[];
  /** A last column, given the rows that its line stands for. */
  readonly last?: Column<readonly Row[]>;
}

/** A table of counts, with a line of totals. */
export function Counts<Row>({ heading, rows, nameOf, list, queryOf, counts, last }: CountsProps<Row>) {
  const lines = rows.map((row) => ({ name: nameOf(row), rows: [row], query: queryOf(row) }));
  const total = { name: 'All', rows: [...rows], query: {} };
  type Line = (typeof lines)[number];
  return (
    <Table<Line>
      rows={rows.length > 1 ? [...lines, total] : lines}
      rowClass={(line) => (line === total ? 'total' : undefined)}
      columns={[
        { label: heading, cell: ({ name }) => name },
        ...counts.map(({ label, of, query, tone }): Column<Line> => ({
          label,
          kind: 'number',
          cell: (line) => (
            <Figure value={sum(line.rows, of)} list={list} query={{ ...line.query, ...query }} tone={tone} />
          ),
        })),
        last !== undefined && { ...last, cell: (line) => last.cell(line.rows) },
      ]}
    />
  );
}

export const sum = <Row,>(rows: readonly Row[], of: (row: Row) => number): number =>
  rows.reduce((total, row) => total + of(row), 0);
