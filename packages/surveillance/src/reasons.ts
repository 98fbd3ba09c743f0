import { ALERT_KINDS, SEVERITIES, type Condition } from './condition.ts';

/** What has already happened to investors: a gate, a breached trigger, or notes that the pool no longer covers. */
export const isGraveFact = ({ kind, severity, details }: Condition): boolean =>
  details.code === 'undercollateralised' ||
  (severity === 'critical' && (kind === 'redemption-gate' || kind === 'covenant-breach'));

/** The warnings and critical conditions: grave facts, then by severity, then by kind, which puts gaps in the data last. */
export const gravestFirst = (conditions: readonly Condition[]): Condition[] =>
  conditions
    .filter(({ severity }) => severity !== 'info')
    .sort(
      (a, b) =>
        Number(isGraveFact(b)) - Number(isGraveFact(a)) ||
        SEVERITIES.indexOf(b.severity) - SEVERITIES.indexOf(a.severity) ||
        ALERT_KINDS.indexOf(a.kind) - ALERT_KINDS.indexOf(b.kind) ||
        // Other kinds measure gravity in units that differ from one condition to the next.
        (a.kind === 'scorecard-drift' ? b.gravity - a.gravity : 0),
    );
