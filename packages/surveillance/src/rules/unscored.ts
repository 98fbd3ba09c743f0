import type { Condition, Severity } from '../condition.ts';
import { prefixOf, scaleOf, type SubjectView } from '../subject-view.ts';
import { firstReportDue } from './late-report.ts';

const poorData = (code: string, severity: Severity, summary: string, trancheId?: string): Condition => ({
  kind: 'data-quality',
  key: `unscored:${code}:${trancheId ?? ''}`,
  severity,
  gravity: 1,
  summary: prefixOf(trancheId) + summary,
  trancheId: trancheId || undefined,
  details: { trigger: code },
});

/** Whatever keeps a subject's outcome from being known, or from being compared with its rating. */
export function unscored(view: SubjectView): Condition[] {
  const { failure, methodology, history, assessment, items, today } = view;
  if (failure)
    return [
      poorData(
        'failing',
        'critical',
        `Rescoring keeps failing, so the outcome may be out of date: ${failure}`,
      ),
    ];
  if (!methodology) {
    return [
      poorData(
        'no-methodology',
        'warning',
        'Its facts are kept, but it is not scored until it is registered with a methodology.',
      ),
    ];
  }
  const latest = history.at(-1);
  const causes = latest?.missing?.join(' ') ?? '';
  if (latest?.status === 'refused') {
    const fallback =
      assessment?.status === 'scored'
        ? ` It is scored on its last good facts, as of ${assessment.asOf}, which rating changes still reach.`
        : '';
    return [poorData('refused', 'warning', `Its latest facts cannot be right. ${causes}${fallback}`)];
  }
  if (latest?.status === 'insufficient-data') {
    const reported = history.some(({ report }) => report);
    const due = firstReportDue(view);
    const overdue = due && due < today ? ` Its first report was due by ${due}.` : '';
    return [
      poorData(
        'insufficient-data',
        reported || overdue ? 'warning' : 'info',
        `There is too little data to score it. ${causes}${overdue}`,
      ),
    ];
  }
  return items.flatMap(({ trancheId, rating, outcome }) => {
    if (!rating) return [];
    if (!scaleOf(view, rating).includes(rating)) {
      return [
        poorData(
          'off-scale',
          'warning',
          `The assigned ${rating} is not on the ${methodology.id} scale, so drift cannot be measured.`,
          trancheId,
        ),
      ];
    }
    return outcome
      ? []
      : [
          poorData(
            'no-outcome',
            'warning',
            `It is rated ${rating}, but the assessment has no outcome for it.`,
            trancheId,
          ),
        ];
  });
}
