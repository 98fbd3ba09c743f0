import type { OversightJson, TransitionsJson } from '@notchwatch/api';
import { ExportLinks } from '../ui/export-links.tsx';
import { Nothing, Severity } from '../ui/marks.tsx';
import { Panel } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { count, label, percent } from '../ui/words.ts';
import { Counts, Figure, sum, type Count } from './figures.tsx';
import { durationOf, endOf, LISTS, RESULTS } from './words.ts';

interface Props {
  readonly figures: OversightJson;
}

function ResponseTimes({ figures: { responseTimes, from, to } }: Props) {
  type Row = (typeof responseTimes)[number];
  const figure = ({ severity }: Row, value: number, step?: string, words?: string) => (
    <Figure
      value={value}
      list={LISTS.alerts}
      query={{ from, to, awaited: true, severity, step }}
      tone={step === 'waiting' ? 'warning' : undefined}
    >
      {words}
    </Figure>
  );
  const times = (heading: string, step: string, of: (row: Row) => Row['toAct']): Column<Row>[] => [
    { label: heading, kind: 'number', cell: (row) => figure(row, of(row).alerts, step) },
    ...(['medianHours', 'p90Hours'] as const).map((measure): Column<Row> => ({
      label: measure === 'medianHours' ? 'Median time' : '9 in 10 within',
      kind: 'number',
      cell: (row) =>
        of(row).alerts > 0 ? figure(row, of(row).alerts, step, durationOf(of(row)[measure])) : <Nothing />,
    })),
  ];
  return (
    <Panel
      title="Time to acknowledge and to act"
      note="Clock time from when an alert was raised. Snoozing or resolving one acknowledges it too; to act is to resolve it by a rating action. Reopening one by hand takes both back. Still waiting are those open now."
    >
      <Table
        rows={responseTimes}
        columns={[
          { label: 'Severity', cell: ({ severity }) => <Severity severity={severity} /> },
          { label: 'Raised', kind: 'number', cell: (row) => figure(row, row.raised) },
          { label: 'Still waiting', kind: 'number', cell: (row) => figure(row, row.waiting, 'waiting') },
          ...times('Acknowledged', 'acknowledged', (row) => row.toAcknowledge),
          ...times('Acted on', 'acted', (row) => row.toAct),
        ]}
      />
    </Panel>
  );
}

function Results({ figures: { alertResults, from, to } }: Props) {
  type Row = (typeof alertResults)[number];
  const acted = ({ results }: Row) => results.changed + results.affirmed;
  const counts: Count<Row>[] = [
    { label: 'Raised', of: ({ raised }) => raised },
    { label: 'Led to an action', of: acted, query: { step: 'acted' } },
    ...RESULTS.map(([result, words]): Count<Row> => ({
      label: words,
      of: ({ results }) => results[result],
      query: { result },
    })),
  ];
  return (
    <Panel
      title="Alerts that led to an action"
      note="An action either changed the rating, which includes Monitor and withdrawal, or affirmed it. Other alerts were raised in error, or left the book with their subject."
    >
      <Counts<Row>
        heading="Kind"
        rows={alertResults}
        nameOf={({ kind }) => label(kind)}
        list={LISTS.alerts}
        queryOf={({ kind }) => ({ kind })}
        counts={counts.map((one) => ({ ...one, query: { from, to, awaited: true, ...one.query } }))}
        last={{
          label: 'Share acted on',
          kind: 'number',
          cell: (rows) => percent(sum(rows, acted) / sum(rows, ({ raised }) => raised), 0),
        }}
      />
    </Panel>
  );
}

export const Handling = (props: Props) =>
  props.figures.alertResults.length === 0 ? (
    <div className="panel">
      <Empty title="No alert was raised in this period" />
    </div>
  ) : (
    <>
      <ResponseTimes {...props} />
      <Results {...props} />
    </>
  );

export function Transitions({
  transitions: { matrices, from, to },
}: {
  readonly transitions: TransitionsJson;
}) {
  if (matrices.length === 0)
    return (
      <Panel title="Rating transitions">
        <Empty title={`No final rating was in force when ${from} began`}>Choose a later start.</Empty>
      </Panel>
    );
  return matrices.map(({ scale, ends, rows }) => {
    type Row = (typeof rows)[number];
    const query = { from, to, scale };
    const column = (end: string, at: number): Column<Row> => ({
      label: endOf(end),
      kind: 'number',
      cell({ start, ratings, counts }) {
        const value = counts[at] ?? 0;
        if (value === 0) return <Nothing />;
        const isDown = at > ends.indexOf(start) && end !== 'withdrawn' && end !== 'other-scale';
        return (
          <span className={end === start ? 'own-cell' : undefined}>
            <Figure
              value={value}
              list={LISTS.cohort}
              query={{ ...query, start, end }}
              tone={isDown ? 'critical' : undefined}
            >
              {`${percent(value / ratings)} (${count(value)})`}
            </Figure>
          </span>
        );
      },
    });
    return (
      <Panel
        key={scale}
        title={`Rating transitions: ${scale || 'no methodology'}`}
        aside={<ExportLinks route="/oversight/transitions" query={query} />}
        note={`Each row is the ratings in force when ${from} began, by where they stood at the end of ${to}.`}
      >
        <Table
          rows={rows}
          columns={[
            { label: 'From', cell: ({ start }) => <span className="rating">{start}</span> },
            {
              label: 'Ratings',
              kind: 'number',
              cell: ({ start, ratings }) => (
                <Figure value={ratings} list={LISTS.cohort} query={{ ...query, start }} />
              ),
            },
            ...ends.map(column),
          ]}
        />
      </Panel>
    );
  });
}
