import type { PolicyTrialJson } from '@notchwatch/api';
import { describeDifference, tally } from '@notchwatch/surveillance/policy-wording';
import type { ReactNode } from 'react';
import { LongTable } from '../analysis/parts.tsx';
import { Nothing, Severity, SubjectLink } from '../ui/marks.tsx';
import { Panel } from '../ui/page.tsx';
import { Notice } from '../ui/states.tsx';
import { label, plural } from '../ui/words.ts';

export const Differences = ({ differences }: Pick<PolicyTrialJson, 'differences'>) =>
  differences.map(describeDifference).join('; ');

const Subject = (row: { readonly subjectId: string; readonly subjectName: string | null }) => (
  <SubjectLink id={row.subjectId} name={row.subjectName} />
);

/** `children` is the control that adopts it. */
export function TrialEffects({
  trial,
  children,
}: {
  readonly trial: PolicyTrialJson;
  readonly children: ReactNode;
}) {
  const { liveVersion, differences, subjects, alerts, reviews } = trial;
  if (differences.length === 0) return <Notice>This is the policy in force, version {liveVersion}.</Notice>;
  return (
    <>
      <Panel
        title={`Against version ${liveVersion}`}
        aside={children}
        note={`Tried on ${plural(subjects, 'subject')}. Nothing was stored.`}
      >
        <p className="padded">
          <Differences differences={differences} />
        </p>
      </Panel>
      <Panel title={tally(alerts, 'alert')}>
        {alerts.length > 0 && (
          <LongTable
            rows={alerts}
            columns={[
              { label: 'Would', cell: ({ change }) => label(change) },
              { label: 'Subject', kind: 'text', cell: (row) => <Subject {...row} /> },
              { label: 'Kind', cell: ({ kind }) => label(kind) },
              {
                label: 'Severity',
                cell: ({ before, severity }) => (
                  <>
                    {before && before.severity !== severity && `${label(before.severity)} → `}
                    <Severity severity={severity} />
                  </>
                ),
              },
              { label: 'Summary', kind: 'wide', cell: ({ summary }) => summary },
            ]}
          />
        )}
      </Panel>
      <Panel title={tally(reviews, 'review')}>
        {reviews.length > 0 && (
          <LongTable
            rows={reviews}
            columns={[
              { label: 'Would', cell: ({ change }) => label(change) },
              { label: 'Subject', kind: 'text', cell: (row) => <Subject {...row} /> },
              { label: 'Due now', cell: ({ dueBefore }) => dueBefore ?? <Nothing /> },
              { label: 'Due then', cell: ({ dueAfter }) => dueAfter ?? <Nothing /> },
              { label: 'Review', kind: 'wide', cell: ({ summary }) => summary },
            ]}
          />
        )}
      </Panel>
    </>
  );
}
