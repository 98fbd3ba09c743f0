import { groupBy, sumOf, type Concern, type Warning } from '@notchwatch/methodologies';
import type { AlertKind, Condition, Severity } from '../condition.ts';
import { driftsOf } from '../drift.ts';
import { warningsOf, type SubjectView } from '../subject-view.ts';

const ALERTS: Readonly<Record<Concern, { kind: AlertKind; severity: Severity; lead?: string }>> = {
  'gate-risk': { kind: 'redemption-gate', severity: 'warning', lead: 'Gate risk: ' },
  'covenant-breach': { kind: 'covenant-breach', severity: 'critical' },
  'policy-breach': { kind: 'policy-breach', severity: 'warning' },
  performance: { kind: 'performance', severity: 'warning' },
  'significant-change': { kind: 'significant-change', severity: 'warning' },
  'data-quality': { kind: 'data-quality', severity: 'warning' },
};

/** A doubt about a whole report is asked again of each report, so that an answer for one does not pass the next. */
export const keyOfWarning = ({ assessment }: SubjectView, { concern, code, suspect }: Warning): string =>
  `${concern}:${code}${suspect ? `:${assessment?.asOf}` : ''}`;

/** What the methodology itself warns of. Each code is one condition. */
export function methodologyConcerns(view: SubjectView): Condition[] {
  const { restriction } = view;
  // The alert on missing information then tells of every gap at once.
  const gapsAreTold = driftsOf(view).some(({ unproven }) => unproven);
  const told = warningsOf(view).filter(({ gap }) => !(gap && gapsAreTold));
  const gated = restriction !== undefined && !restriction.liftedOn;
  const byCondition = groupBy(told, (warning) => keyOfWarning(view, warning));
  return [...byCondition].flatMap(([key, warnings]): Condition[] => {
    const { concern, code, suspect } = warnings[0] ?? {};
    if (!concern || (concern === 'gate-risk' && gated)) return [];
    const { kind, severity, lead = '' } = ALERTS[concern];
    const summary = lead + warnings.map(({ message }) => message).join(' ');
    // To three figures, so that a change too small to show in the summary reopens nothing.
    const gravity = Number(sumOf(warnings, ({ extent = 1 }) => extent).toPrecision(3));
    return [
      {
        kind,
        key,
        severity,
        gravity,
        summary,
        details: { trigger: concern, code, ...(suspect && { suspect }) },
      },
    ];
  });
}
