import type { StatusJson } from '@notchwatch/api';
import { useQuery } from '@tanstack/react-query';
import { Link } from 'react-router';
import { get } from '../api/client.ts';
import { Icon } from '../ui/marks.tsx';

const LOOK_MS = 10_000;
const PATIENCE_MS = 20_000;

export const HEADLINES = {
  working: ['good', 'Surveillance is working.'],
  behind: ['warning', 'Surveillance has fallen behind.'],
  stopped: ['critical', 'Surveillance has stopped.'],
} as const;

/** By the clock and not by the live feed, since a system that has stopped adds nothing to that. */
export const useStatus = () =>
  useQuery({
    queryKey: ['status'],
    queryFn: () => get<StatusJson>('/status', {}, AbortSignal.timeout(PATIENCE_MS)),
    refetchInterval: LOOK_MS,
  });

function warningOf(status: StatusJson | undefined, unanswered: boolean) {
  if (unanswered)
    return ['critical', 'Surveillance may have stopped.', 'The server does not answer.'] as const;
  return (
    status &&
    status.state !== 'working' &&
    ([...HEADLINES[status.state], status.problems[0]?.message] as const)
  );
}

/** Above every page, while a quiet inbox would mislead. */
export function StatusBanner() {
  const { data, isError } = useStatus();
  const [tone, headline, cause] = warningOf(data, isError) || [];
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
