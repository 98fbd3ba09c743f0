import { groupBy, sumOf, type Concern } from '@notchwatch/methodologies';
import type { AlertKind, Condition, Severity } from '../condition.ts';
import type { SubjectView } from '../subject-view.ts';

const ALERTS: Readonly<Record<Concern, { kind: AlertKind; severity: Severity; lead?: string }>> = {
  'gate-risk': { kind: 'redemption-gate', severity: 'warning', lead: 'Gate risk: ' },
  'covenant-breach': { kind: 'covenant-breach', severity: 'critical' },
  'policy-breach': { kind: 'policy-breach', severity: 'warning' },
  performance: { kind: 'performance', severity: 'warning' },
  'significant-change': { kind: 'significant-change', severity: 'warning' },
  'data-quality': { kind: 'data-quality', severity: 'warning' },
};

/** What the methodology itself warns of. Each code is one condition. */
export function methodologyConcerns({ assessment, restriction }: SubjectView): Condition[] {
  const gated = restriction !== undefined && !restriction.liftedOn;
  const byCondition = groupBy(assessment?.warnings ?? [], ({ concern, code }) => `${concern}:${code}`);
  return [...byCondition].flatMap(([key, warnings]): Condition[] => {
    const { concern, code } = warnings[0] ?? {};
    if (!concern || (concern === 'gate-risk' && gated)) return [];
    const { kind, severity, lead = '' } = ALERTS[concern];
    const summary = lead + warnings.map(({ message }) => message).join(' ');
    // To three figures, so that a change too small to show in the summary reopens nothing.
    const gravity = Number(sumOf(warnings, ({ extent = 1 }) => extent).toPrecision(3));
    return [{ kind, key, severity, gravity, summary, details: { trigger: concern, code } }];
  });
}
