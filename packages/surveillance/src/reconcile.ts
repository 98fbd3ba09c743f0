import { canonicalJson } from '@notchwatch/events';
import { SEVERITIES, type Condition } from './condition.ts';

/** A stored alert whose condition held when it was last looked at. */
export interface LiveAlert {
  readonly id: string;
  readonly status: string;
  readonly condition: Condition;
  /** How bad it was when a person acknowledged, snoozed or resolved it. */
  readonly handledAt?: Pick<Condition, 'severity' | 'gravity'> | null;
  readonly resolution?: string | null;
  /** Whether a review has been held with it in view, since it last got worse. */
  readonly reviewed?: boolean | null;
  readonly owner?: string | null;
}

export type AlertChange =
  | { readonly type: 'opened'; readonly condition: Condition }
  /** A worsened alert needs attention again, whatever was done about it. An updated one does not. */
  | { readonly type: 'worsened' | 'updated'; readonly alert: LiveAlert; readonly condition: Condition }
  | { readonly type: 'cleared'; readonly alert: LiveAlert };

function isWorse(now: Condition, { condition: before, handledAt }: LiveAlert): boolean {
  if (now.mutedBy) return false;
  const rise = SEVERITIES.indexOf(now.severity) - SEVERITIES.indexOf((handledAt ?? before).severity);
  // Easing and then returning to what was seen is not news.
  if (handledAt) return rise > 0 || now.gravity > handledAt.gravity;
  return rise > 0 || (rise === 0 && now.gravity > before.gravity) || before.mutedBy !== undefined;
}

/** What must change for the stored alerts to match the conditions: one alert for each, updated in place. */
export function reconcile(alerts: readonly LiveAlert[], conditions: readonly Condition[]): AlertChange[] {
  const unmatched = new Map(alerts.map((alert) => [alert.condition.key, alert]));
  const changes = conditions.flatMap((condition): AlertChange[] => {
    const alert = unmatched.get(condition.key);
    if (!alert) return [{ type: 'opened', condition }];
    unmatched.delete(condition.key);
    if (canonicalJson(condition) === canonicalJson(alert.condition)) return [];
    return [{ type: isWorse(condition, alert) ? 'worsened' : 'updated', alert, condition }];
  });
  return [...changes, ...[...unmatched.values()].map((alert) => ({ type: 'cleared', alert }) as const)];
}
