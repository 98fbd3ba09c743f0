import type { OversightJson } from '@notchwatch/api';
import { Nothing } from '../ui/marks.tsx';
import { Facts, Panel } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { addDays } from '../ui/words.ts';
import { Counts, Figure, sum, type Count } from './figures.tsx';
import { GAPS, LISTS } from './words.ts';

interface Props {
  readonly figures: OversightJson;
}

const UNRESOLVED = { status: 'unresolved' };
const OVERDUE = { within: -1 };

const BY_OWNER = {
  heading: 'Owner',
  nameOf: ({ owner }: { owner: string | null }) => owner ?? 'Unassigned',
  queryOf: ({ owner }: { owner: string | null }) => (owner ? { owner } : { unassigned: true }),
};

function Headlines({ figures: { ratings, alertAges, reviews, lateReports } }: Props) {
  const headlines = [
    ['Ratings in force', sum(ratings, (row) => row.ratings), LISTS.ratings, {}],
    [
      'Outcome 2 or more below',
      sum(ratings, ({ gaps }) => gaps['far-below']),
      LISTS.ratings,
      { gap: 'far-below' },
    ],
    [
      'Critical alerts unresolved',
      sum(alertAges.owners, ({ critical }) => critical),
      LISTS.alerts,
      { ...UNRESOLVED, severity: 'critical' },
    ],
    ['Reviews overdue', sum(reviews, ({ overdue }) => overdue), LISTS.reviews, OVERDUE],
    ['Late reports', sum(lateReports, ({ subjects }) => subjects), LISTS.alerts, { late: 'any' }],
  ] as const;
  return (
    <section className="panel" aria-label="Headlines">
      <Facts
        figures
        facts={headlines.map(([name, value, list, query]) => [
          name,
          <Figure key={name} value={value} list={list} query={query} />,
        ])}
      />
    </section>
  );
}

function Ratings({ figures: { ratings } }: Props) {
  type Row = (typeof ratings)[number];
  const tones = { 'far-below': 'critical', below: 'warning', 'no-outcome': 'warning' } as const;
  return (
    <Panel
      title="Ratings against outcomes"
      note="Where the outcome lies, in steps of the rating's own scale. Each tranche counts as one. A recommendation, as on a gate, counts where it is lower."
    >
      {ratings.length === 0 ? (
        <Empty title="No rating is in force" />
      ) : (
        <Counts<Row>
          heading="Methodology"
          rows={ratings}
          nameOf={({ methodology }) => methodology || 'None'}
          list={LISTS.ratings}
          queryOf={({ methodology }) => ({ methodology })}
          counts={[
            { label: 'Ratings', of: (row) => row.ratings },
            ...GAPS.map(([gap, label]): Count<Row> => ({
              label,
              of: ({ gaps }) => gaps[gap],
              query: { gap },
              tone: gap === 'in-line' || gap === 'above' ? undefined : tones[gap],
            })),
            { label: 'On Monitor', of: ({ onMonitor }) => onMonitor, query: { onMonitor: true } },
          ]}
        />
      )}
    </Panel>
  );
}

function AlertAges({ figures: { alertAges, today } }: Props) {
  type Row = (typeof alertAges.owners)[number];
  const counts: Count<Row>[] = [
    ...alertAges.bands.map(({ leastDays, mostDays }, at): Count<Row> => ({
      label: mostDays === null ? `Over ${leastDays - 1}` : `${leastDays}–${mostDays}`,
      of: (row) => row.counts[at] ?? 0,
      query: {
        from: mostDays === null ? undefined : addDays(today, -mostDays),
        to: addDays(today, -leastDays),
      },
      tone: mostDays === null ? 'warning' : undefined,
    })),
    { label: 'All', of: ({ alerts }) => alerts },
    { label: 'Critical', of: ({ critical }) => critical, query: { severity: 'critical' }, tone: 'critical' },
  ];
  return (
    <Panel
      title="Alerts by age and owner"
      aside="Days since raised"
      note="Open, acknowledged and snoozed alerts."
    >
      {alertAges.owners.length === 0 ? (
        <Empty title="No unresolved alerts" />
      ) : (
        <Counts<Row>
          {...BY_OWNER}
          rows={alertAges.owners}
          list={LISTS.alerts}
          counts={counts.map((one) => ({ ...one, query: { ...one.query, ...UNRESOLVED } }))}
        />
      )}
    </Panel>
  );
}

const Reviews = ({ figures: { reviews } }: Props) => (
  <Panel title="Reviews due and overdue">
    {reviews.length === 0 ? (
      <Empty title="No reviews are open" />
    ) : (
      <Counts<(typeof reviews)[number]>
        {...BY_OWNER}
        rows={reviews}
        list={LISTS.reviews}
        counts={[
          { label: 'Overdue', of: ({ overdue }) => overdue, query: OVERDUE, tone: 'critical' },
          { label: 'Next 30 days', of: (row) => row.within30Days, query: { within: 30, overdue: false } },
          { label: 'Next 90 days', of: (row) => row.within90Days, query: { within: 90, overdue: false } },
          { label: 'All open', of: ({ open }) => open },
        ]}
      />
    )}
  </Panel>
);

const LateReports = ({ figures: { lateReports } }: Props) => (
  <Panel title="Late reports" note="A report counts until it comes, even if its alert has been resolved.">
    {lateReports.length === 0 ? (
      <Empty title="No report is late" />
    ) : (
      <Table
        rows={lateReports}
        columns={[
          { label: 'Report for', cell: ({ period }) => (period === 'first' ? 'Never reported' : period) },
          { label: 'First due by', cell: ({ dueDate }) => dueDate ?? <Nothing /> },
          {
            label: 'Subjects',
            kind: 'number',
            cell: ({ period, subjects }) => (
              <Figure value={subjects} list={LISTS.alerts} query={{ late: period }} tone="warning" />
            ),
          },
        ]}
      />
    )}
  </Panel>
);

/** The figures that no period changes. */
export const Today = (props: Props) => (
  <>
    <Headlines {...props} />
    <Ratings {...props} />
    <div className="columns">
      <AlertAges {...props} />
      <div className="stack">
        <Reviews {...props} />
        <LateReports {...props} />
      </div>
    </div>
  </>
);
