import type { StatusJson } from '@notchwatch/api';
import { useQuery } from '@tanstack/react-query';
import { Link } from 'react-router';
import { ApiError, get } from '../api/client.ts';
import { Icon, Mark } from '../ui/marks.tsx';

const LOOK_MS = 10_000;
const PATIENCE_MS = 10_000;

export const HEADLINES = {
  working: ['good', 'Surveillance is working.'],
  behind: ['warning', 'Surveillance has fallen behind.'],
  stopped: ['critical', 'Surveillance has stopped.'],
} as const;

async function readStatus(): Promise<StatusJson> {
  const signal = AbortSignal.timeout(PATIENCE_MS);
  return get<StatusJson>('/status', {}, signal).finally(() => {
    if (signal.aborted) throw new ApiError(0, 'The server or its database does not answer.');
  });
}

/** By the clock and not by the live feed, since a system that has stopped adds nothing to that. */
export function useStatus() {
  const query = useQuery({
    queryKey: ['status'],
    queryFn: readStatus,
    refetchInterval: LOOK_MS,
    retry: false,
  });
  // `isError` would lapse during each new try, if there has never been an answer.
  return { query, unanswered: query.errorUpdatedAt > query.dataUpdatedAt };
}

/** A frozen server keeps the live feed open, so that alone proves nothing. */
export function LiveMark({ connected }: { readonly connected: boolean }) {
  const { unanswered } = useStatus();
  if (!connected) return <Mark tone="warning">Connecting…</Mark>;
  return unanswered ? <Mark tone="critical">No answer</Mark> : <Mark tone="good">Live</Mark>;
}

function warningOf(status: StatusJson | undefined, unanswered: boolean) {
  if (unanswered)
    return [
      'critical',
      'Surveillance may have stopped.',
      'The server or its database does not answer.',
    ] as const;
  return (
    status &&
    status.state !== 'working' &&
    ([...HEADLINES[status.state], status.problems[0]?.message] as const)
  );
}

/** Above every page, while a quiet inbox would mislead. */
export function StatusBanner() {
  const { query, unanswered } = useStatus();
  const [tone, headline, cause] = warningOf(query.data, unanswered) || [];
  return (
    <div className="banner" aria-live="assertive">
      {tone && (
        <section className={`notice ${tone}`} aria-label="Surveillance warning">
          <Icon tone={tone} />
          <div>
            <strong>{headline}</strong> <span aria-live="off">{cause}</span> Alerts may be missing or late.{' '}
            <Link to="/status">See the status</Link>
          </div>
        </section>
      )}
    </div>
  );
}
