import type { SetGauge } from '@notchwatch/runtime/metrics';
import { showStatus, TOKEN_PREFIX, type Context } from '@notchwatch/workflow';

const secondsOf = (instant: string): number => Date.parse(instant) / 1000;

/** What the status page shows, as gauges. */
export async function readStatusGauges(context: Context, set: SetGauge): Promise<void> {
  const { state, problems, stages, oldestUnscored, sources, agencies, follows, deliveries, heartbeat } =
    await showStatus(context);
  set(
    'surveillance_up',
    'Whether the path from ingestion to alerts works and keeps up',
    Number(state === 'working'),
  );
  for (const { stage, state: passing, ageSeconds } of stages) {
    set(
      'stage_stopped',
      'Whether this is the stage that canaries no longer pass',
      Number(passing === 'stopped'),
      { stage },
    );
    if (ageSeconds !== null)
      set('canary_age_seconds', 'The age of the latest canary to pass a stage', ageSeconds, { stage });
  }
  set(
    'oldest_unscored_seconds',
    'The longest wait for a rescore, failing subjects included',
    oldestUnscored?.seconds ?? 0,
  );
  // Oldest first, so that a channel's latest load stands. Only programs are named, since this port takes no token.
  for (const { channel, sender, deliveredAt } of sources.toReversed())
    set('source_last_delivery_timestamp_seconds', 'When a source last delivered', secondsOf(deliveredAt), {
      channel,
      sender: sender.startsWith(TOKEN_PREFIX) ? sender : '',
    });
  for (const { agency, silent } of agencies)
    set('agency_silent', "Whether an agency's rating changes have stopped coming", Number(silent), {
      agency,
    });
  set(
    'failing_chores',
    'Chores of the path that keep failing or are stuck',
    problems.filter(({ code }) => code === 'failing-chore').length,
  );
  set('failing_follows', 'Follows that cannot be fetched from EDGAR', follows.failing);
  for (const [status, count] of Object.entries(deliveries))
    set('failing_deliveries', 'Notifications that have not got through', count, { status });
  if (heartbeat)
    set('heartbeat_failing', 'Whether the latest heartbeat failed', Number(heartbeat.error !== null));
}
