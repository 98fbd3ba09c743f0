import type { AlertDetailJson, AuditEntryJson } from '@notchwatch/api';
import { Link } from 'react-router';
import { path, post, withQuery } from '../api/client.ts';
import { useGet } from '../api/queries.ts';
import { ProposedMatch } from '../obligors/decisions.tsx';
import { useSession } from '../shell/session.ts';
import { explanationPath } from '../subject/explanation-tab.tsx';
import { SmallerReportButtons } from '../subject/mending.tsx';
import { Form, TextArea } from '../ui/form.tsx';
import { Nothing, Rating, Severity, SubjectLink } from '../ui/marks.tsx';
import { Facts, Panel } from '../ui/page.tsx';
import { Loaded } from '../ui/states.tsx';
import { label, timeOf } from '../ui/words.ts';
import { AlertStatus } from './alert-marks.tsx';
import { AlertOperations } from './operations.tsx';

const RESOLUTIONS: Readonly<Record<string, string>> = {
  cleared: 'Its condition no longer holds',
  manual: 'By hand',
  archived: 'Its subject was archived',
  merged: 'Its subject was merged into another',
  'raised-in-error': 'Raised in error: what it rested on was retracted',
  'rating-action': 'By a rating action',
};

function Step({ entry: { at, type, actor, note, data } }: { readonly entry: AuditEntryJson }) {
  const to = type === 'alert.assigned' ? data.owner : type === 'alert.snoozed' && data.snoozedUntil;
  return (
    <li>
      {label(type.replace('alert.', ''))} {typeof to === 'string' && `to ${to} `}
      <small>
        {timeOf(at)} · {actor}
      </small>
      {note && <blockquote>{note}</blockquote>}
    </li>
  );
}

function Detail({ alert }: { readonly alert: AlertDetailJson }) {
  const { may } = useSession();
  const { id, subjectId, subjectName, assessmentId, recommendedRating, groupKey, resolution } = alert;
  const { trigger, asOf, url } = alert.details as { trigger?: string; asOf?: string; url?: string };
  return (
    <div className="divided">
      <div className="padded stack">
        <p>{alert.summary}</p>
        {may.act && alert.holds && trigger === 'smaller-report' && asOf && (
          <SmallerReportButtons subjectId={subjectId} asOf={asOf} />
        )}
        <Facts
          facts={[
            ['Subject', <SubjectLink key="subject" id={subjectId} name={subjectName} />],
            ['Tranche', alert.trancheId],
            ['Severity', <Severity key="severity" severity={alert.severity} />],
            ['Status', <AlertStatus key="status" alert={alert} />],
            ['Resolved', resolution && (RESOLUTIONS[resolution] ?? resolution)],
            ['Recommended', recommendedRating && <Rating symbol={recommendedRating} />],
            ['Owner', alert.owner ?? <Nothing>Nobody</Nothing>],
            [
              'Raised under',
              <Link key="policy" to="/policy">
                Policy version {alert.policyVersion}
              </Link>,
            ],
          ]}
        />
        <div className="row">
          {may.act && alert.holds && <ProposedMatch alert={alert} />}
          {assessmentId && (
            <Link className="button" data-keys="e" to={explanationPath(subjectId, assessmentId)}>
              Open the explanation
            </Link>
          )}
          {url && (
            <a className="button" href={url} target="_blank" rel="noreferrer">
              Open the filing
            </a>
          )}
          {groupKey && (
            <Link className="button" to={withQuery('/alerts', { group: groupKey, alert: id })}>
              Alerts with this cause
            </Link>
          )}
        </div>
      </div>
      {may.act && (alert.holds || alert.status !== 'resolved') && (
        <div className="padded">
          <AlertOperations alerts={[alert]} shortcut />
        </div>
      )}
      <ol className="padded notes" aria-label="History">
        {alert.history.map((entry) => (
          <Step key={entry.position} entry={entry} />
        ))}
      </ol>
      {may.act && (
        <div className="padded">
          <Form
            quiet
            submit="Add the note"
            action={(entries) => post(path`/alerts/${id}/comment`, entries)}
            onDone={(_, form) => form.reset()}
          >
            <TextArea label="Note" name="note" rows={2} required />
          </Form>
        </div>
      )}
    </div>
  );
}

export function AlertDetail({ id, closeTo }: { readonly id: string; readonly closeTo: string }) {
  const query = useGet<AlertDetailJson>(path`/alerts/${id}`);
  return (
    <Panel
      title={query.data ? label(query.data.kind) : 'Alert'}
      aside={
        <Link to={closeTo} preventScrollReset data-keys="Escape">
          Close
        </Link>
      }
    >
      <Loaded query={query}>{(alert) => <Detail key={alert.id} alert={alert} />}</Loaded>
    </Panel>
  );
}
