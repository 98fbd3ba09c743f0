import type { AlertDetailJson, AlertJson, AuditEntryJson } from '@notchwatch/api';
import { useState } from 'react';
import { Link } from 'react-router';
import { path, withQuery, type Paged, type Query } from '../api/client.ts';
import { useGet, useSubject } from '../api/queries.ts';
import { ProposedMatch } from '../obligors/decisions.tsx';
import { useSession } from '../shell/session.ts';
import { explanationPath } from '../subject/explanation-tab.tsx';
import { SmallerReportButtons } from '../subject/mending.tsx';
import { RatingActionDialog } from '../subject/rating-action.tsx';
import { Dialog, Form, TextArea } from '../ui/form.tsx';
import { Icon, Severity, toneOf } from '../ui/marks.tsx';
import { Panel } from '../ui/page.tsx';
import { Loaded, Notice, Refusal } from '../ui/states.tsx';
import { count, label, plural, timeOf } from '../ui/words.ts';
import { AlertStatus } from './alert-marks.tsx';
import { Evidence } from './evidence.tsx';
import { ownersOf, titleOf } from './inbox-list.tsx';
import { AlertOperations, KeyButton } from './operations.tsx';
import type { Row } from './rows.ts';
import type { Triage } from './triage.ts';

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

/** The address of one alert, with the filters that are in force. */
const alone = (id: string): string =>
  withQuery('/alerts', { ...Object.fromEntries(new URLSearchParams(location.search)), alert: id });

/** A row's other alerts on the same subject, which an action on the row reaches too. */
function OtherAlerts({ row: { cause, lead }, query }: { readonly row: Row; readonly query: Query }) {
  const filters = {
    ...query,
    cause,
    subjectId: lead.subjectId,
    sort: 'severity',
    since: undefined,
    offset: 0,
  };
  const others =
    useGet<Paged<AlertJson>>('/alerts', filters).data?.items.filter(({ id }) => id !== lead.id) ?? [];
  return (
    others.length > 0 && (
      <ul className="padded effects" aria-label="Also on this subject">
        {others.map(({ id, kind, severity, summary }) => (
          <li key={id}>
            <Icon tone={toneOf(severity)} />
            <span>
              <Link to={alone(id)} preventScrollReset>
                {label(kind)}
              </Link>{' '}
              <small>{summary}</small>
            </span>
          </li>
        ))}
      </ul>
    )
  );
}

function Told({ alert, detail }: { readonly alert: AlertJson; readonly detail?: AlertDetailJson }) {
  const { id, kind, severity, summary, resolution, policyVersion } = alert;
  return (
    <>
      <div className="row">
        <Severity severity={severity} />
        <Link to={alone(id)} preventScrollReset title="This alert alone, at an address of its own">
          {label(kind)}
        </Link>
        <span className="muted">
          <AlertStatus alert={alert} /> {resolution && `· ${RESOLUTIONS[resolution] ?? resolution}`}
        </span>
        <Link className="push" to="/policy">
          <small>Policy version {policyVersion}</small>
        </Link>
      </div>
      <dl className="guidance">
        <dt>What happened</dt>
        <dd>{summary}</dd>
        <dt>Why it matters</dt>
        <dd>{detail?.whyItMatters}</dd>
        <dt>What to do next</dt>
        <dd>{detail?.nextStep}</dd>
      </dl>
    </>
  );
}

interface Props {
  /** A row of the list, or else one alert that a link names. */
  readonly row?: Row;
  readonly alertId: string;
  readonly query: Query;
  readonly triage: Triage;
  readonly hasLeft: boolean;
  /** False while the keys belong to a selection. */
  readonly keyed: boolean;
  readonly onClose: () => void;
}

function Detail({
  alert,
  detail,
  row,
  query,
  triage,
  hasLeft,
  keyed,
  onClose,
}: Props & { readonly alert: AlertJson; readonly detail?: AlertDetailJson }) {
  const { may } = useSession();
  const { subjectId, subjectName, assessmentId, holds, status, owner } = alert;
  const { trigger, asOf, url } = (alert.details ?? {}) as { trigger?: string; asOf?: string; url?: string };
  const subject = useSubject(subjectId);
  const [isRating, setRating] = useState(false);
  const alerts = row?.members ?? [alert];
  const several = row && row.alerts > 1;
  const reach = several && `${plural(row.alerts, 'alert')} on ${plural(row.subjects, 'subject')}`;
  return (
    <>
      <Panel
        title={row ? titleOf(row) : (subjectName ?? subjectId)}
        aside={
          <button type="button" className="link" data-keys={keyed ? 'Escape' : undefined} onClick={onClose}>
            Close
          </button>
        }
      >
        <div className="divided">
          <div className="padded stack tight">
            {hasLeft && <Notice>This is no longer in the list. Its history below says why.</Notice>}
            <small>
              {[reach, row ? ownersOf(row) : (owner ?? 'Unassigned')].filter(Boolean).join(' · ')}
              {row && row.alerts > alerts.length && `. An action reaches the first ${count(alerts.length)}.`}
            </small>
            {may.act && (
              <AlertOperations
                keyed={keyed}
                alerts={alerts}
                triage={triage}
                about={
                  reach
                    ? `${titleOf(row)}: ${reach}.`
                    : `${alert.summary} It is ${status}${owner ? `, and ${owner}'s` : ''}.`
                }
              />
            )}
          </div>
          <div className="padded stack tight">
            {row && row.subjects > 1 && <h3>Most serious: {subjectName ?? subjectId}</h3>}
            <Told alert={alert} detail={detail} />
            {may.act && holds && trigger === 'smaller-report' && asOf && (
              <SmallerReportButtons subjectId={subjectId} asOf={asOf} />
            )}
            <div className="row">
              {may.act && holds && <ProposedMatch alert={alert} />}
              {may.act && (
                <KeyButton keys="r" onClick={() => setRating(true)}>
                  Rating action…
                </KeyButton>
              )}
              {assessmentId && (
                <Link className="button" data-keys="e" to={explanationPath(subjectId, assessmentId)}>
                  Open the explanation <kbd aria-hidden>e</kbd>
                </Link>
              )}
              {url && (
                <a className="button" href={url} target="_blank" rel="noreferrer">
                  Open the filing
                </a>
              )}
            </div>
          </div>
          {several && <OtherAlerts row={row} query={query} />}
        </div>
      </Panel>
      <Loaded query={subject}>{(found) => <Evidence alert={alert} subject={found} />}</Loaded>
      <Panel title="History">
        <ol className="padded notes" aria-label="History">
          {detail?.history.map((entry) => (
            <Step key={entry.position} entry={entry} />
          ))}
        </ol>
        {may.act && (
          <div className="padded">
            <Form
              quiet
              submit="Add the note"
              action={(entries) => triage.fromForm('comment', alerts, entries)}
              onDone={(_, form) => (form.reset(), form.querySelector('textarea')?.blur())}
            >
              <TextArea
                label="Note"
                name="note"
                rows={2}
                required
                data-keys="c"
                hint={several && `It goes on all ${count(alerts.length)}.`}
              />
            </Form>
          </div>
        )}
      </Panel>
      {/* What is typed before the subject has come must not be taken for shortcuts. */}
      {isRating && !subject.data && (
        <Dialog title="Rating action" onClose={() => setRating(false)}>
          <Loaded query={subject}>{() => null}</Loaded>
        </Dialog>
      )}
      {isRating && subject.data && (
        <RatingActionDialog
          subject={subject.data}
          alert={alert}
          onClose={() => setRating(false)}
          onDone={({ status: taken, summary, resolvedAlerts }) => {
            setRating(false);
            triage.report(
              taken === 'pending'
                ? `Proposed for approval: ${summary}`
                : `${summary} ${plural(resolvedAlerts.length, 'alert')} resolved.`,
            );
          }}
        />
      )}
    </>
  );
}

export function AlertDetail(props: Props) {
  const detail = useGet<AlertDetailJson>(path`/alerts/${props.alertId}`);
  // The row has its lead alert already, so the buttons and their keys are there at once.
  const alert = detail.data ?? props.row?.lead;
  if (!alert) return <Loaded query={detail}>{() => null}</Loaded>;
  return (
    <>
      <Refusal error={detail.error} />
      <Detail {...props} alert={alert} detail={detail.data} />
    </>
  );
}
