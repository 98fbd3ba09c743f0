import type { Receipt, ReportPreview, SubjectPreview } from '@notchwatch/api';
import { Nothing, Severity, SubjectLink, Tag } from '../ui/marks.tsx';
import { Panel } from '../ui/page.tsx';
import { Notice } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { count, fileName, formatCell, label, plural } from '../ui/words.ts';

const SUBJECTS_SHOWN = 100;
const REPORTS_NAMED = 5;

const sizeOf = ({ count: rows, total }: Pick<ReportPreview, 'count' | 'total'>): string =>
  rows === undefined ? '' : `: ${plural(rows, 'row')}, total ${formatCell(total ?? 0, 'amount')}`;

const sourceOf = ({ source }: { readonly source: string }): string =>
  fileName(source).replace(/^A (?=form entry)/, 'a ');

function Report({ report }: { readonly report: ReportPreview }) {
  const { type, date, previous, replaces, outrankedBy } = report;
  return (
    <div>
      {label(type.replace('.reported', ''))} of {date}
      {sizeOf(report)}
      {previous && (
        <div className="muted">
          The one before, of {previous.date}
          {sizeOf(previous)}
        </div>
      )}
      {replaces && (
        <div>
          <strong>
            Replaces the one in {sourceOf(replaces)}
            {sizeOf(replaces)}
          </strong>
        </div>
      )}
      {outrankedBy && (
        <div className="muted">Would not be in force: the one in {sourceOf(outrankedBy)} outranks it</div>
      )}
    </div>
  );
}

function Outcomes({ subject: { before, after, unscored } }: { readonly subject: SubjectPreview }) {
  const tranches = Object.keys({ ...before?.outcomes, ...after?.outcomes });
  return (
    <>
      {(tranches.length > 0 ? tranches : ['']).map((trancheId) => {
        const [was, is] = [before, after].map(
          (side) =>
            new Map(Object.entries(side?.outcomes ?? {})).get(trancheId) ??
            (side && side.status !== 'scored' ? label(side.status) : 'None'),
        );
        return (
          <div key={trancheId}>
            {trancheId && `Tranche ${trancheId}: `}
            {was === is ? `${is}, unchanged` : <strong>{`${was} → ${is}`}</strong>}
          </div>
        );
      })}
      {unscored !== undefined && <div className="muted">The new facts cannot be scored.</div>}
    </>
  );
}

/** What storing the files would do to each subject. */
export function Preview({ preview }: { readonly preview: NonNullable<Receipt['preview']> }) {
  const { stored, repeated, restored, subjects = [] } = preview;
  const more = subjects.length - SUBJECTS_SHOWN;
  const replacing = subjects.flatMap(({ subjectId, reports }) =>
    reports.flatMap(({ date, replaces }) => (replaces ? `${subjectId} of ${date}` : [])),
  );
  return (
    <Panel
      title="What would change"
      aside={`${plural(stored, 'new event')}, ${count(repeated)} already on record${restored > 0 ? `, ${count(restored)} to be put back` : ''}`}
      note={more > 0 && `And ${count(more)} more subjects. Those whose alerts would move come first.`}
    >
      {replacing.length > 0 && (
        <div className="padded">
          <Notice tone="warning">
            Storing this replaces {plural(replacing.length, 'report')} on record:{' '}
            {replacing.slice(0, REPORTS_NAMED).join(', ')}
            {replacing.length > REPORTS_NAMED && ' and others'}. Check the subject and the date.
          </Notice>
        </div>
      )}
      {subjects.length === 0 ? (
        <p className="padded muted">No subject would be affected.</p>
      ) : (
        <Table
          rows={subjects.slice(0, SUBJECTS_SHOWN)}
          rowKey={({ subjectId }) => subjectId}
          columns={[
            {
              label: 'Subject',
              kind: 'text',
              cell: ({ subjectId, name, isNew }) =>
                isNew ? (
                  <>
                    {subjectId} <Tag tone="info">New subject</Tag>{' '}
                    {name && <div className="muted">{name}</div>}
                  </>
                ) : (
                  <SubjectLink id={subjectId} name={name} />
                ),
            },
            {
              label: 'Report',
              cell: ({ reports }) =>
                reports.length > 0 ? (
                  reports.map((report, at) => <Report key={at} report={report} />)
                ) : (
                  <Nothing />
                ),
            },
            { label: 'Outcome', cell: (subject) => <Outcomes subject={subject} /> },
            {
              label: 'Alerts',
              kind: 'wide',
              cell: ({ alerts }) =>
                alerts.length > 0 ? (
                  alerts.map(({ would, severity, summary }, at) => (
                    <div key={at}>
                      <strong>Would {would}</strong> <Severity severity={severity} /> {summary}
                    </div>
                  ))
                ) : (
                  <Nothing>No change</Nothing>
                ),
            },
          ]}
        />
      )}
    </Panel>
  );
}
