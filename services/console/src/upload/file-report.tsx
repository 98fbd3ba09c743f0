import type { FileReport } from '@notchwatch/api';
import type { ReactNode } from 'react';
import { Mark, SubjectLink } from '../ui/marks.tsx';
import { Facts, Panel } from '../ui/page.tsx';
import { Table } from '../ui/table.tsx';
import { count, formatCell, label, plural } from '../ui/words.ts';

const SUBJECTS_NAMED = 12;

export function SubjectList({ ids, linked }: { readonly ids: readonly string[]; readonly linked: boolean }) {
  return (
    <>
      {ids.slice(0, SUBJECTS_NAMED).map((id, at) => (
        <span key={id}>
          {at > 0 && ', '}
          {linked ? <SubjectLink id={id} /> : id}
        </span>
      ))}
      {ids.length > SUBJECTS_NAMED && ` and ${count(ids.length - SUBJECTS_NAMED)} more`}
    </>
  );
}

function Verdict({ refused, problems }: FileReport) {
  if (refused) return <Mark tone="critical">Refused</Mark>;
  return problems.length > 0 ? (
    <Mark tone="warning">Read, with {plural(problems.length, 'problem')}</Mark>
  ) : (
    <Mark tone="good">Read</Mark>
  );
}

/** How one file was understood, and what is wrong with it. `children` are the controls that put it right. */
export function FileReportPanel({
  report,
  children,
}: {
  readonly report: FileReport;
  readonly children?: ReactNode;
}) {
  const { file, format, events, subjects, rows, layout, checks, problems } = report;
  return (
    <Panel title={file} aside={<Verdict {...report} />}>
      <div className="divided problems">
        <div className="padded columns">
          <Facts
            facts={[
              ['Read as', format],
              [
                'Rows',
                `${count(rows.read)} read, ${count(rows.skipped)} skipped, ${count(rows.refused)} refused`,
              ],
              [
                'Events',
                Object.entries(events)
                  .map(([type, number]) => `${label(type)} (${count(number)})`)
                  .join(', '),
              ],
              ['Subjects', subjects.length > 0 && <SubjectList ids={subjects} linked={false} />],
            ]}
          />
          <Facts
            facts={[
              ...Object.entries(layout).filter(([name, value]) => name !== value),
              [
                'as headed',
                Object.keys(layout)
                  .filter((name) => layout[name] === name)
                  .join(', '),
              ],
            ]}
          />
        </div>
        {problems.length > 0 && (
          <Table
            rows={problems}
            columns={[
              {
                label: 'Problem',
                cell: ({ severity }) => (
                  <Mark tone={severity === 'error' ? 'critical' : 'warning'}>{label(severity)}</Mark>
                ),
              },
              problems.some(({ row }) => row !== undefined) && {
                label: 'Row',
                kind: 'number',
                cell: ({ row }) => row,
              },
              problems.some(({ column }) => column) && { label: 'Column', cell: ({ column }) => column },
              { label: 'What is wrong', kind: 'wide', cell: ({ message }) => message },
            ]}
          />
        )}
        {children}
        {checks.length > 0 && (
          <Table
            rows={checks}
            columns={[
              {
                label: 'Check',
                cell: ({ agrees }) =>
                  agrees ? <Mark tone="good">Agrees</Mark> : <Mark tone="warning">Differs</Mark>,
              },
              { label: 'Figure', kind: 'wide', cell: (check) => check.label },
              {
                label: 'The file states',
                kind: 'number',
                cell: ({ stated }) => formatCell(stated, 'number'),
              },
              {
                label: 'Its rows give',
                kind: 'number',
                cell: ({ computed }) => formatCell(computed, 'number'),
              },
            ]}
          />
        )}
      </div>
    </Panel>
  );
}
