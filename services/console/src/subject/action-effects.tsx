import type { ActionPreviewJson } from '@notchwatch/api';
import { useQuery } from '@tanstack/react-query';
import { path, post } from '../api/client.ts';
import { LIVE } from '../api/queries.ts';
import { Icon, toneOf } from '../ui/marks.tsx';
import { Loading, Notice } from '../ui/states.tsx';
import { label, plural } from '../ui/words.ts';

function Alerts({ verb, alerts }: { readonly verb: string; readonly alerts: ActionPreviewJson['raises'] }) {
  const title = `${verb} ${plural(alerts.length, 'alert')}`;
  return (
    alerts.length > 0 && (
      <div className="field">
        <strong>{title}</strong>
        <ul className="effects" aria-label={verb}>
          {alerts.map(({ kind, severity, summary }, at) => (
            <li key={at}>
              <Icon tone={toneOf(severity)} />
              <span>
                {label(kind)} <small>{summary}</small>
              </span>
            </li>
          ))}
        </ul>
      </div>
    )
  );
}

/** How an action stands to the model, and what it does to the alerts. The proposer and the approver see the same. */
export const Preview = ({ againstModel, leaves, resolves, raises }: ActionPreviewJson) => (
  <div className="stack tight">
    <ul className="effects" aria-label="Against the model">
      {againstModel.map(({ trancheId, departs, stepsAbove, summary }) => (
        <li key={trancheId}>
          <Icon tone={departs || stepsAbove !== 0 ? 'warning' : 'good'} />
          {departs ? <strong>{summary}</strong> : <span>{summary}</span>}
        </li>
      ))}
    </ul>
    <Alerts verb="Will not resolve" alerts={leaves} />
    <Alerts verb="Will resolve" alerts={resolves} />
    <Alerts verb="Will raise" alerts={raises} />
    {leaves.length + resolves.length === 0 && <p className="muted">It has no unresolved alerts.</p>}
  </div>
);

/** What the action in the form would do to the subject's alerts, as the server works it out. */
export function ActionEffects({
  subjectId,
  request,
}: {
  readonly subjectId: string;
  readonly request: object;
}) {
  const route = path`/subjects/${subjectId}/actions/preview`;
  const { data, error } = useQuery({
    queryKey: [LIVE, route, request],
    queryFn: () => post<ActionPreviewJson>(route, request),
  });
  if (error) return <Notice tone="warning">{error.message}</Notice>;
  if (!data) return <Loading>Working out what it would resolve…</Loading>;
  return (
    <div aria-live="polite">
      <Preview {...data} />
    </div>
  );
}
