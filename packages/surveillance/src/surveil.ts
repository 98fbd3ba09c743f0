import type { IsoDate } from '@notchwatch/events';
import { CONCERNS } from '@notchwatch/methodologies';
import type { Condition } from './condition.ts';
import { reviewDates } from './reviews.ts';
import { automatedJudgement } from './rules/automated-judgement.ts';
import { methodologyConcerns } from './rules/concerns.ts';
import { correctedRule } from './rules/corrected-rule.ts';
import { failingSource } from './rules/failing-source.ts';
import { lateReport, lateReportDates } from './rules/late-report.ts';
import { withLearningOffered } from './rules/learning-offer.ts';
import { materialEvents } from './rules/material-event.ts';
import { missingInformation } from './rules/missing-information.ts';
import { monitorRecommended, obligorOnWatch, placedOnMonitor } from './rules/monitor-placement.ts';
import { partyDeterioration } from './rules/party-deterioration.ts';
import { possibleMatch } from './rules/possible-match.ts';
import { redemptionGate, restrictionLifted } from './rules/redemption-gate.ts';
import { scorecardDrift } from './rules/scorecard-drift.ts';
import { withSmallerReports } from './rules/smaller-report.ts';
import { stoppedRatingFeeds, unconfirmedDates, unconfirmedRatings } from './rules/stale-ratings.ts';
import { thinHeadroom } from './rules/thin-headroom.ts';
import { unscored } from './rules/unscored.ts';
import type { SubjectView } from './subject-view.ts';

export { underMonitor } from './rules/monitor-placement.ts';

/** The alert policy. Each rule says what is true now, so no order or repetition of events can change the answer. */
const RULES: readonly ((view: SubjectView) => Condition[])[] = [
  redemptionGate,
  restrictionLifted,
  materialEvents,
  scorecardDrift,
  partyDeterioration,
  possibleMatch,
  placedOnMonitor,
  obligorOnWatch,
  monitorRecommended,
  methodologyConcerns,
  correctedRule,
  automatedJudgement,
  thinHeadroom,
  lateReport,
  missingInformation,
  unconfirmedRatings,
  stoppedRatingFeeds,
  failingSource,
  unscored,
];

/** The triggers of the conditions that only a scored assessment can show to have passed. */
const SCORED_TRIGGERS: readonly unknown[] = [
  ...CONCERNS.filter((concern) => concern !== 'data-quality'),
  'obligor',
  'recommended',
];

function ruledOn(view: SubjectView): Condition[] {
  if (view.ended) return [];
  const conditions = withLearningOffered(
    view,
    RULES.flatMap((rule) => rule(view)),
  );
  const isUnscored = view.assessment?.status === 'insufficient-data';
  const isUntested = (code: unknown) =>
    view.assessment?.warnings.some(
      (warning) => warning.code.replace('trigger-untested:', 'trigger:') === code && warning.code !== code,
    );
  // A report that cannot be scored, or that leaves out a trigger's figure, is no good news and clears nothing.
  const isPlaced = view.items.some(({ monitor }) => monitor);
  const unrefuted = (view.held ?? []).filter(
    ({ key, details: { trigger, code } }) =>
      (isUnscored ? SCORED_TRIGGERS.includes(trigger) : isUntested(code)) &&
      !(trigger === 'recommended' && isPlaced) &&
      !conditions.some((condition) => condition.key === key),
  );
  return [...conditions, ...unrefuted];
}

export function conditionsOf(view: SubjectView): Condition[] {
  // A report that says the subject has closed may itself be the smaller one.
  const isWatched = !view.ended || (view.inBook && view.assessment?.status === 'closed');
  return isWatched ? withSmallerReports(view, ruledOn(view)) : [];
}

/** The next day on which the passing of time alone changes the subject's alerts or reviews. */
export function recheckDate(view: SubjectView): IsoDate | undefined {
  if (view.ended) return undefined;
  return [...lateReportDates(view), ...unconfirmedDates(view), ...reviewDates(view)]
    .filter((date) => date > view.today)
    .sort()[0];
}
