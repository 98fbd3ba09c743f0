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
    <div className="stack tight" aria-live="polite">
      <Alerts verb="Will not resolve" alerts={data.leaves} />
      <Alerts verb="Will resolve" alerts={data.resolves} />
      <Alerts verb="Will raise" alerts={data.raises} />
      {data.leaves.length + data.resolves.length === 0 && (
        <p className="muted">It has no unresolved alerts.</p>
      )}
    </div>
  );
}
