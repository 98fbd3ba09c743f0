import type { IsoDate } from '@notchwatch/events';
import type { Condition } from './condition.ts';
import { reviewDates } from './reviews.ts';
import { methodologyConcerns } from './rules/concerns.ts';
import { lateReport, lateReportDates } from './rules/late-report.ts';
import { monitorRecommended, obligorOnWatch, placedOnMonitor } from './rules/monitor-placement.ts';
import { redemptionGate } from './rules/redemption-gate.ts';
import { scorecardDrift } from './rules/scorecard-drift.ts';
import { thinHeadroom } from './rules/thin-headroom.ts';
import { unscored } from './rules/unscored.ts';
import type { SubjectView } from './subject-view.ts';

export { underMonitor } from './rules/monitor-placement.ts';

/** The alert policy. Each rule says what is true now, so no order or repetition of events can change the answer. */
const RULES: readonly ((view: SubjectView) => Condition[])[] = [
  redemptionGate,
  scorecardDrift,
  placedOnMonitor,
  obligorOnWatch,
  monitorRecommended,
  methodologyConcerns,
  thinHeadroom,
  lateReport,
  unscored,
];

export const conditionsOf = (view: SubjectView): Condition[] =>
  view.ended ? [] : RULES.flatMap((rule) => rule(view));

/** The next day on which the passing of time alone changes the subject's alerts or reviews. */
export function recheckDate(view: SubjectView): IsoDate | undefined {
  if (view.ended) return undefined;
  return [...lateReportDates(view), ...reviewDates(view)].filter((date) => date > view.today).sort()[0];
}
