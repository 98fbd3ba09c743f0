import type { AlertJson, MendJson, SubjectJson } from '@notchwatch/api';
import { useId, useState } from 'react';
import { useLocation, useNavigate } from 'react-router';
import { path, post } from '../api/client.ts';
import { useList } from '../api/queries.ts';
import { useSession } from '../shell/session.ts';
import { FormButton, Input, TextArea, type Entries } from '../ui/form.tsx';
import { Severity, SubjectLink, subjectPath } from '../ui/marks.tsx';
import { Notice } from '../ui/states.tsx';
import { count, plural } from '../ui/words.ts';
import type { TabProps } from './tab.ts';

/** The props of a form that mends a subject, and then shows the result on the page of the subject that it leads to. */
function useMend() {
  const navigate = useNavigate();
  return (subjectId: string, route: string, more: object = {}) => ({
    action: (entries: Entries) =>
      post<MendJson>(path`/subjects/${subjectId}/` + route, { ...entries, ...more }),
    onDone: (mended: MendJson) => void navigate(subjectPath(mended.subjectId), { state: { mended } }),
  });
}

const Reason = ({ required }: { readonly required?: boolean }) => (
  <TextArea label="Reason" name="reason" required={required} />
);

function Alerts({ lead, alerts }: { readonly lead: string; readonly alerts: readonly AlertJson[] }) {
  if (alerts.length === 0) return null;
  return (
    <div>
      <strong>
        {lead} {plural(alerts.length, 'alert')}:
      </strong>
      <ul>
        {alerts.map(({ id, severity, subjectId, summary }) => (
          <li key={id}>
            <Severity severity={severity} /> {subjectId}: {summary}
          </li>
        ))}
      </ul>
    </div>
  );
}

function WouldClose({ subjectId }: { readonly subjectId: string }) {
  const alerts = useList<AlertJson>('/alerts', { subjectId, limit: 1000 }).data?.items;
  if (!alerts) return null;
  if (alerts.length === 0) return <p>It has no open alerts.</p>;
  return (
    <Notice tone="warning">
      <Alerts lead="This closes" alerts={alerts} />
    </Notice>
  );
}

function SurvivorInput({ subjectId }: { readonly subjectId: string }) {
  const [search, setSearch] = useState('');
  const list = useId();
  const found = useList<SubjectJson>('/subjects', { search: search.trim(), limit: 20 }).data?.items ?? [];
  return (
    <>
      <Input
        label="Into"
        name="into"
        required
        list={list}
        hint="The ID of the subject that stays. It keeps its own name and rating."
        onChange={({ target }) => setSearch(target.value)}
      />
      <datalist id={list}>
        {found
          .filter((other) => other.subjectId !== subjectId)
          .map((other) => (
            <option key={other.subjectId} value={other.subjectId} label={other.name ?? undefined} />
          ))}
      </datalist>
    </>
  );
}

export function MendButtons({ subject: { subjectId, name } }: TabProps) {
  const mend = useMend();
  return (
    <>
      <FormButton label="Rename" submit="Rename" {...mend(subjectId, 'rename')}>
        <Input label="Name" name="name" defaultValue={name ?? ''} />
        <Input
          label="ID"
          name="newId"
          required
          defaultValue={subjectId}
          hint="Files under the old ID still reach it."
        />
        <Reason />
      </FormButton>
      <FormButton
        label="Merge"
        title={`Merge ${subjectId} into another subject`}
        submit="Merge"
        {...mend(subjectId, 'merge')}
      >
        <p>Its reports, past and future, will count for the other subject. You can unmerge it later.</p>
        <SurvivorInput subjectId={subjectId} />
        <Reason />
      </FormButton>
      <FormButton
        label="Archive"
        title={`Archive ${subjectId}`}
        submit="Archive"
        {...mend(subjectId, 'archive')}
      >
        <p>
          It leaves the book's lists, alerts and reviews. Its facts are kept, and its rating is not withdrawn.
        </p>
        <WouldClose subjectId={subjectId} />
        <Reason required />
      </FormButton>
    </>
  );
}

/** The two answers to a much smaller second report. */
export function SmallerReportButtons({
  subjectId,
  asOf,
}: {
  readonly subjectId: string;
  readonly asOf: string;
}) {
  const mend = useMend();
  return (
    <div className="row">
      <FormButton
        label="Add them together"
        submit="Add and rescore"
        {...mend(subjectId, 'reports/combine', { asOf })}
      >
        <p>Their rows become one report for {asOf}. The parts stay on record.</p>
        <Reason />
      </FormButton>
      <FormButton
        label="Confirm the smaller one"
        submit="Confirm and rescore"
        {...mend(subjectId, 'reports/confirm', { asOf })}
      >
        <p>The smaller report is all there is on {asOf}. Alerts that only the first one showed will clear.</p>
        <Reason />
      </FormButton>
    </div>
  );
}

/** What was just done, and what stands that can be taken back. */
export function MendNotices({ subject }: TabProps) {
  const { subjectId, mergedInto, archivedOn, archiving, otherIds, lastRename, smallerReports } = subject;
  const { may } = useSession();
  const mend = useMend();
  const mended = (useLocation().state as { mended?: MendJson } | null)?.mended;
  const reverse = (label: string, id: string, route: string) =>
    may.act && (
      <FormButton label={label} title={`${label}: ${id}`} submit={label} {...mend(id, route)}>
        <Reason />
      </FormButton>
    );
  const before = [lastRename?.changedName && (lastRename.previousName ?? 'no name'), lastRename?.previousId];
  return (
    <>
      {mended && (
        <Notice tone="good">
          {[mended.summary, ...mended.notes].join(' ')}
          <Alerts lead="Closed" alerts={mended.closedAlerts} />
          <Alerts lead="Opened" alerts={mended.openedAlerts} />
        </Notice>
      )}
      {mergedInto && (
        <Notice tone="warning">
          This ID now stands for <SubjectLink id={mergedInto} />, which has its facts and alerts.
        </Notice>
      )}
      {archiving && (
        <Notice tone="warning">
          <div className="row">
            <span>
              Archived on {archivedOn} by {archiving.by}, so it raises no alerts: {archiving.reason}
            </span>
            {reverse('Unarchive', subjectId, 'unarchive')}
          </div>
        </Notice>
      )}
      {smallerReports.map(({ type, asOf, parts }) => (
        <Notice key={type + asOf} tone="warning">
          <div className="stack tight">
            <span>
              The report in force for {asOf} is much smaller than the first, and may be only a part. Their
              totals are {parts.map(({ total }) => count(Math.round(total))).join(', then ')}.
            </span>
            {may.act && <SmallerReportButtons subjectId={subjectId} asOf={asOf} />}
          </div>
        </Notice>
      ))}
      {otherIds
        .filter(({ how }) => how === 'merged')
        .map(({ subjectId: id }) => (
          <div className="row" key={id}>
            <span className="muted">It also has the facts of {id}, which was merged into it.</span>
            {reverse('Unmerge', id, 'unmerge')}
          </div>
        ))}
      {lastRename && (
        <div className="row">
          <span className="muted">Before its last rename: {before.filter(Boolean).join(' · ')}</span>
          {reverse('Rename back', subjectId, 'rename-back')}
        </div>
      )}
    </>
  );
}
