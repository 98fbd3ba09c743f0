import type { WhatIfJson } from '@notchwatch/api';
import type { FigureChange } from '@notchwatch/analysis';
import { causeHeading, formatChange, formatEnds } from '@notchwatch/analysis/wording';
import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { get, type Query } from '../api/client.ts';
import { useMethodology } from '../api/queries.ts';
import { Gap, Nothing, Rating, SubjectLink } from '../ui/marks.tsx';
import { Notice } from '../ui/states.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { count } from '../ui/words.ts';
import { newProgressKey } from '../ui/working.tsx';

/** An analysis is costly, so it is asked once and not after every change in the book. `basis` asks again when it changes. */
export function useAnalysis<Answer>(route: string, query: Query = {}, basis?: unknown) {
  return useQuery({
    queryKey: ['analysis', route, query, basis],
    queryFn: ({ signal }) => get<Answer>(route, query, signal),
    gcTime: 0,
    retry: false,
    refetchOnWindowFocus: false,
    refetchOnReconnect: false,
  });
}

/** The same for a route that counts its progress. */
export function useCountedAnalysis<Answer>(route: string, query: Query, basis?: unknown) {
  const [progress] = useState(newProgressKey);
  return { query: useAnalysis<Answer>(route, { ...query, progress }, basis), progress };
}

interface MoveProps {
  readonly methodology?: string | null;
  readonly trancheId?: string;
  readonly before: string | null;
  readonly after: string | null;
}

export function Move({ methodology, trancheId, before, after }: MoveProps) {
  const scale = useMethodology(methodology)?.scale;
  return (
    <span className="nowrap">
      {trancheId && `Tranche ${trancheId}: `}
      {before === after ? (
        <Nothing>stays </Nothing>
      ) : (
        <>
          <Rating symbol={before} /> →{' '}
        </>
      )}
      <Rating symbol={after} />
      <Gap scale={scale} from={before} to={after} />
    </span>
  );
}

const ROWS_AT_ONCE = 100;

/** An answer comes whole, and may have thousands of rows. */
export function LongTable<Row>({
  rows,
  columns,
}: {
  readonly rows: readonly Row[];
  readonly columns: readonly (Column<Row> | false)[];
}) {
  const [shown, setShown] = useState(ROWS_AT_ONCE);
  return (
    <>
      <Table rows={rows.slice(0, shown)} columns={columns} />
      {rows.length > shown && (
        <footer className="pager">
          <span>
            {count(shown)} of {count(rows.length)}
          </span>
          <button type="button" onClick={() => setShown(shown * 4)}>
            Show more
          </button>
        </footer>
      )}
    </>
  );
}

interface FiguresProps {
  readonly figures: readonly FigureChange[];
  readonly heading?: (cause: string) => string;
  readonly name?: (figure: FigureChange, words: string) => ReactNode;
}

export function FiguresTable({ figures, heading = causeHeading, name = (_, words) => words }: FiguresProps) {
  const causes = [...new Set(figures.flatMap(({ parts }) => Object.keys(parts)))];
  const part = (
    label: string,
    valueOf: (figure: FigureChange) => number | undefined,
  ): Column<FigureChange> => ({
    label,
    kind: 'number',
    cell: (figure) => (valueOf(figure) ? formatChange(valueOf(figure) ?? 0, figure.unit) : <Nothing />),
  });
  return (
    <Table
      rows={figures}
      columns={[
        {
          label: 'Figure',
          kind: 'wide',
          cell: (figure) =>
            name(figure, figure.trancheId ? `Tranche ${figure.trancheId}: ${figure.label}` : figure.label),
        },
        { label: 'Before', kind: 'number', cell: (figure) => formatEnds(figure)[0] },
        { label: 'After', kind: 'number', cell: (figure) => formatEnds(figure)[1] },
        ...causes.map((cause) => part(heading(cause), ({ parts }) => parts[cause])),
        figures.some(({ interaction }) => interaction) &&
          part('Interaction', ({ interaction }) => interaction),
      ]}
    />
  );
}

export function OutcomesTable({
  subjects,
  unchangedToo,
}: {
  readonly subjects: WhatIfJson['subjects'];
  readonly unchangedToo?: boolean;
}) {
  const rows = subjects.flatMap((subject) =>
    subject.outcomes
      .filter(({ before, after }) => unchangedToo || before !== after)
      .map((outcome) => ({ ...subject, ...outcome })),
  );
  if (rows.length === 0) return null;
  return (
    <LongTable
      rows={rows}
      columns={[
        { label: 'Subject', cell: ({ subjectId, name }) => <SubjectLink id={subjectId} name={name} /> },
        { label: 'Indicated', cell: (row) => <Move {...row} /> },
        { label: 'Why', kind: 'wide', cell: ({ sentence, missing }) => missing?.join(' ') ?? sentence },
      ]}
    />
  );
}

export const Failures = ({ failures }: Pick<WhatIfJson, 'failures'>) =>
  failures.map(({ subjectId, cause }) => (
    <Notice key={subjectId} tone="warning">
      <SubjectLink id={subjectId} /> could not be run: {cause}
    </Notice>
  ));

/** JSON that a person typed. */
export function jsonIn(text: string, what: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Error(`${what} must be JSON: ${error instanceof Error ? error.message : String(error)}`);
  }
}

/** The answer to a form. It is cleared when the form is sent again, so that an old one never stands beside a new question. */
export function useRun<Answer>() {
  const [state, setState] = useState<{ running?: boolean; progress?: string; answer?: Answer }>({});
  async function start(ask: (progress: string) => Promise<Answer>): Promise<void> {
    const progress = newProgressKey();
    setState({ running: true, progress });
    let answer: Answer | undefined;
    try {
      answer = await ask(progress);
    } finally {
      setState({ answer });
    }
  }
  return { ...state, start };
}
