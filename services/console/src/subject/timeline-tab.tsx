import type { AuditEntryJson, EventJson } from '@notchwatch/api';
import type { HistoryPoint } from '@notchwatch/analysis';
import { useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import { withQuery, type Paged } from '../api/client.ts';
import { useList } from '../api/queries.ts';
import { ExportLinks } from '../ui/export-links.tsx';
import { SelectFilter, useFilters } from '../ui/list.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { dateOf, label, plural, timeOf, fileName } from '../ui/words.ts';
import { explanationPath } from './explanation-tab.tsx';
import { whyItMoved } from './history-tab.tsx';
import type { TabProps } from './tab.ts';

const STEP = 100;
const MOST = 1000;
/** These events are on the audit trail too, with who took them. */
const ACTION = /^(rating|monitor|reports?)\.|^subject\.(?!registered)/;

interface Moment {
  /** The date, then what orders the moments within it. */
  readonly order: string;
  readonly kind: 'decisions' | 'alerts' | 'facts';
  readonly what: ReactNode;
  readonly detail?: ReactNode;
  readonly source?: string;
  readonly recordedAt?: string;
}

function ofEntry({ at, type, actor, summary, note, alertId, subjectId, data }: AuditEntryJson): Moment {
  return {
    order: `${dateOf(new Date(at))} 2 ${at}`,
    kind: alertId ? 'alerts' : 'decisions',
    what: alertId ? (
      <Link to={withQuery('/alerts', { subjectId: subjectId ?? '', status: 'all', alert: alertId })}>
        {label(type)}
      </Link>
    ) : (
      label(type)
    ),
    detail: (
      <>
        {summary}{' '}
        {typeof data.effectiveDate === 'string' &&
          data.effectiveDate !== dateOf(new Date(at)) &&
          `Effective ${data.effectiveDate}.`}
        {note && <blockquote>{note}</blockquote>}
      </>
    ),
    source: actor,
    recordedAt: at,
  };
}

/** An event's values in a line. Its lists are only counted. */
function gist(data: unknown, separator = ' · '): string {
  const wordsFor = (value: unknown): string => {
    if (Array.isArray(value)) return plural(value.length, 'item');
    return value instanceof Object
      ? `(${gist(value, ', ') || 'none'})`
      : String((value as string | number | boolean | null) ?? 'none');
  };
  return Object.entries(data ?? {})
    .filter(([name]) => name !== 'subjectId')
    .map(([name, value]) => `${label(name)}: ${wordsFor(value)}`)
    .join(separator);
}

const ofEvent = ({
  type,
  effectiveDate,
  revision,
  source,
  recordedAt,
  retractedAt,
  data,
}: EventJson): Moment => ({
  // One recorded on its own date takes its place among that day's entries.
  order: `${effectiveDate} ${dateOf(new Date(recordedAt)) === effectiveDate ? 2 : 0} ${recordedAt}`,
  kind: 'facts',
  what: label(type),
  detail: [
    retractedAt && `Retracted at ${timeOf(retractedAt)}`,
    revision > 0 && `Revision ${revision}`,
    gist(data),
  ]
    .filter(Boolean)
    .join(' · '),
  source,
  recordedAt,
});

function ofMove(subjectId: string, point: HistoryPoint): Moment {
  const outcomes = Object.entries(point.outcomes).map(
    ([trancheId, outcome]) => (outcome ?? 'none') + (trancheId && ` on tranche ${trancheId}`),
  );
  return {
    order: `${point.date} 1`,
    kind: 'facts',
    what: <Link to={explanationPath(subjectId, point.assessmentId)}>Outcome moved</Link>,
    detail: `To ${outcomes.join(', ')}. ${whyItMoved(point)}.`,
  };
}

/** Latest first, and only as far back as both lists reach, so that the part shown has no gaps. */
function merge(subject: TabProps['subject'], entries: Paged<AuditEntryJson>, events: Paged<EventJson>) {
  const reach = <Item,>({ items, total }: Paged<Item>, momentOf: (item: Item) => Moment) => {
    const oldest = items.at(-1);
    return oldest && total > items.length ? momentOf(oldest).order : '';
  };
  const from = [reach(entries, ofEntry), reach(events, ofEvent)].sort()[1] ?? '';
  const moments = [
    ...entries.items.filter(({ type }) => type !== 'subject.registered').map(ofEntry),
    ...events.items.filter(({ type }) => !ACTION.test(type)).map(ofEvent),
    ...subject.history.filter(({ movement }) => movement).map((point) => ofMove(subject.subjectId, point)),
  ];
  return {
    complete: !from,
    moments: moments
      .filter(({ order }) => order >= from)
      .sort((a, b) => Number(a.order < b.order) - Number(a.order > b.order)),
  };
}

export function TimelineTab({ subject }: TabProps) {
  const { subjectId } = subject;
  const [limit, setLimit] = useState(STEP);
  const filters = useFilters({ show: '' });
  const ofFacts = filters.values.show === 'facts';
  const entries = useList<AuditEntryJson>('/audit', { subjectId, limit });
  const events = useList<EventJson>('/events', { subjectId, limit });

  function timeline({ moments, complete }: ReturnType<typeof merge>) {
    const rows = moments.filter(({ kind }) => [kind, ''].includes(filters.values.show));
    return (
      <>
        {rows.length === 0 ? (
          <Empty title="Nothing of this kind" />
        ) : (
          <Table
            rows={rows.map((row, at) => ({
              ...row,
              date: rows[at - 1]?.order.slice(0, 10) === row.order.slice(0, 10) ? '' : row.order.slice(0, 10),
            }))}
            columns={[
              { label: 'Date', cell: ({ date }) => <strong>{date}</strong> },
              { label: 'What', cell: ({ what }) => what },
              { label: 'Detail', kind: 'wide', cell: ({ detail }) => detail },
              {
                label: 'By, or from',
                kind: 'text',
                cell: ({ source }) => <span className="muted">{source && fileName(source)}</span>,
              },
              {
                label: 'Recorded',
                cell: ({ recordedAt }) => <span className="muted">{recordedAt && timeOf(recordedAt)}</span>,
              },
            ]}
          />
        )}
        {!complete && (
          <footer className="pager">
            {limit < MOST ? (
              <button type="button" onClick={() => setLimit(limit + STEP)}>
                Show earlier
              </button>
            ) : (
              <Link to={withQuery('/audit', { subjectId })}>Earlier entries are in the audit trail</Link>
            )}
          </footer>
        )}
      </>
    );
  }
  return (
    <div className="panel">
      <div className="filters">
        <SelectFilter
          filters={filters}
          name="show"
          options={[
            ['', 'Everything'],
            ['decisions', 'Rating actions and reviews'],
            ['alerts', 'Alerts'],
            ['facts', 'Facts and outcomes'],
          ]}
        />
        <span className="muted push">{ofFacts ? 'Its facts' : 'Its whole audit trail'}</span>
        <ExportLinks route={ofFacts ? '/events' : '/audit'} query={{ subjectId }} />
      </div>
      <Loaded query={entries}>
        {(trail) => <Loaded query={events}>{(facts) => timeline(merge(subject, trail, facts))}</Loaded>}
      </Loaded>
    </div>
  );
}
