import type { DependenceJson, WeakestJson } from '@notchwatch/api';
import type { Break, Restoration } from '@notchwatch/analysis';
import { Fragment } from 'react';
import { path } from '../api/client.ts';
import type { TabProps } from '../subject/tab.ts';
import { ExportLinks } from '../ui/export-links.tsx';
import { SelectFilter, useFilters } from '../ui/list.tsx';
import { ObligorLink, Rating, SubjectLink } from '../ui/marks.tsx';
import { Facts, Page, Panel } from '../ui/page.tsx';
import { Empty, Loaded, Notice } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { count, formatCell, percent, plural } from '../ui/words.ts';
import { Failures, LongTable, Move, useCountedAnalysis } from './parts.tsx';

const notchesOf = (notches: number) => plural(notches, 'notch', 'notches');
const stoppedBefore = (unsearched: number) =>
  `The search stopped before the ${plural(unsearched, 'smallest obligor')}.`;

const Moves = ({ found, methodology }: { readonly found: Break; readonly methodology?: string | null }) =>
  found.outcomes.map((outcome) => (
    <div key={outcome.trancheId}>
      <Move methodology={methodology} {...outcome} />
    </div>
  ));

function Sales({ restoration: { target, sales, share, outcome } }: { readonly restoration: Restoration }) {
  return (
    <Panel
      title={`Sales that would restore ${target}`}
      note={sales.length > 0 && `Selling ${percent(share)} of the fund into cash rescores to ${outcome}.`}
    >
      {sales.length === 0 ? (
        <Empty title="None were found that sell half of the fund or less" />
      ) : (
        <LongTable
          rows={sales}
          columns={[
            { label: 'Issuer', kind: 'wide', cell: ({ issuer }) => issuer },
            { label: 'Security', cell: ({ securityId, line }) => securityId ?? `Line ${line}` },
            { label: 'Rating', cell: ({ rating }) => <Rating symbol={rating} /> },
            { label: 'Matures', cell: ({ maturityDate }) => maturityDate },
            {
              label: 'Sell',
              kind: 'number',
              cell: ({ amount, held }) => (amount === held ? 'All' : formatCell(Math.ceil(amount), 'amount')),
            },
            { label: 'Held', kind: 'number', cell: ({ held }) => formatCell(held, 'amount') },
          ]}
        />
      )}
    </Panel>
  );
}

export function WeakestTab({ subject: { subjectId, methodology, assessmentId, assignedRating } }: TabProps) {
  const asking = useCountedAnalysis<WeakestJson>(path`/subjects/${subjectId}/weakest`, { months: 6 }, [
    assessmentId,
    assignedRating,
  ]);
  return (
    <Loaded {...asking}>
      {({ status, smallest, unsearched, restoration, monthEnds }) => (
        <>
          <Panel
            title="The smallest downgrade that changes its outcome"
            note={unsearched > 0 && stoppedBefore(unsearched)}
          >
            {smallest ? (
              <Facts
                figures
                facts={[
                  ['Obligor', <ObligorLink key="obligor" id={smallest.key} name={smallest.name} />],
                  ['Its rating', smallest.rating],
                  ['Of the assets', smallest.share > 0 && percent(smallest.share)],
                  ['Downgrade', notchesOf(smallest.notches)],
                  ['Indicated', <Moves key="moves" found={smallest} methodology={methodology} />],
                ]}
              />
            ) : (
              <Empty
                title={
                  status === 'scored'
                    ? "No one obligor's downgrade changes it"
                    : 'It has no outcome to change'
                }
              />
            )}
          </Panel>
          {restoration && <Sales restoration={restoration} />}
          {monthEnds.length > 0 && (
            <Panel
              title="If nothing is traded"
              note="Holdings shorten, and what matures is repaid into cash."
            >
              <Table
                rows={monthEnds}
                columns={[
                  { label: 'Month-end', cell: ({ date }) => date },
                  { label: 'Indicated', cell: ({ outcome }) => <Rating symbol={outcome} /> },
                  { label: 'Matured', kind: 'number', cell: ({ maturedShare }) => percent(maturedShare, 0) },
                  { label: 'Summary', kind: 'wide', cell: ({ summary }) => summary },
                ]}
              />
            </Panel>
          )}
        </>
      )}
    </Loaded>
  );
}

const SUBJECTS_NAMED = 5;

function Dependence({
  answer: { notches, obligors, subjects, failures },
}: {
  readonly answer: DependenceJson;
}) {
  const names = new Map(subjects.map(({ subjectId, name }) => [subjectId, name]));
  return (
    <>
      <Failures failures={failures} />
      {subjects.map(
        ({ subjectId, name, unsearched }) =>
          unsearched > 0 && (
            <Notice key={subjectId} tone="warning">
              <SubjectLink id={subjectId} name={name} />: {stoppedBefore(unsearched)}
            </Notice>
          ),
      )}
      {obligors.length === 0 ? (
        <Empty title={`No one obligor's downgrade by ${notchesOf(notches)} changes an outcome`} />
      ) : (
        <>
          <Panel
            title="Obligors, by the ratings that depend on them"
            aside={<ExportLinks route="/weakest" query={{ notches }} />}
            note="Each tranche counts as one rating."
          >
            <LongTable
              rows={obligors}
              columns={[
                { label: 'Obligor', cell: ({ key, name }) => <ObligorLink id={key} name={name} /> },
                { label: 'Ratings changed', kind: 'number', cell: ({ ratings }) => count(ratings) },
                {
                  label: 'Subjects exposed',
                  kind: 'number',
                  cell: ({ subjectsExposed }) => count(subjectsExposed),
                },
                {
                  label: 'Whose outcome changes',
                  kind: 'wide',
                  cell: ({ subjects: broken }) => (
                    <>
                      {broken.slice(0, SUBJECTS_NAMED).map(({ subjectId }, at) => (
                        <Fragment key={subjectId}>
                          {at > 0 && ', '}
                          <SubjectLink id={subjectId} name={names.get(subjectId)} />
                        </Fragment>
                      ))}
                      {broken.length > SUBJECTS_NAMED && ` and ${count(broken.length - SUBJECTS_NAMED)} more`}
                    </>
                  ),
                },
              ]}
            />
          </Panel>
          <Panel
            title={`Each subject's smallest downgrade, up to ${notchesOf(notches)}`}
            aside={<ExportLinks route="/weakest" query={{ notches, list: 'subjects' }} />}
          >
            <LongTable
              rows={subjects.flatMap(({ smallest, ...subject }) =>
                smallest ? [{ ...subject, smallest }] : [],
              )}
              columns={[
                {
                  label: 'Subject',
                  kind: 'wide',
                  cell: ({ subjectId, name }) => <SubjectLink id={subjectId} name={name} />,
                },
                {
                  label: 'Obligor',
                  cell: ({ smallest }) => <ObligorLink id={smallest.key} name={smallest.name} />,
                },
                { label: 'Notches', kind: 'number', cell: ({ smallest }) => smallest.notches },
                { label: 'Indicated', cell: ({ smallest }) => <Moves found={smallest} /> },
              ]}
            />
          </Panel>
        </>
      )}
    </>
  );
}

export function WeakestPage() {
  const filters = useFilters({ notches: '3' });
  const asking = useCountedAnalysis<DependenceJson>('/weakest', filters.values);
  const options = [1, 2, 3, 4, 6, 9].map((notches) => [String(notches), `By ${notchesOf(notches)}`] as const);
  return (
    <Page
      title="Weak points"
      about="Each obligor is downgraded in turn, and the book rescored."
      actions={<SelectFilter filters={filters} name="notches" label="Downgrade" options={options} />}
    >
      <Loaded {...asking}>{(answer) => <Dependence answer={answer} />}</Loaded>
    </Page>
  );
}
