import type { Condition } from './condition.ts';
import { driftOf } from './drift.ts';
import { restsOnDoubtedReport } from './rules/smaller-report.ts';
import { stepsDown, type RatedItem, type SubjectView } from './subject-view.ts';
import { conditionsOf } from './surveil.ts';

/** What the model and the alert rules point to for one rating. It is put to a committee, and decides nothing. */
export interface Recommendation {
  readonly item: RatedItem;
  /** Such as "Downgrade to A". */
  readonly action: string;
  readonly ground: string;
}

type Advice = readonly [action: string, ground: string];

/** The first that applies. All bad news comes before an affirmation or an upgrade, and so does any doubt about the data. */
function adviceOn(view: SubjectView, item: RatedItem, conditions: readonly Condition[]): Advice {
  const { rating, outcome, preliminary, assignedOn } = item;
  const { status, recommendation } = view.assessment ?? {};
  const holds = (kind: string) => conditions.find((condition) => condition.kind === kind);
  const drift = rating ? driftOf(view, item) : undefined;
  const isLowest = (symbol: string) => (stepsDown(view, symbol, outcome) ?? 0) <= 0;

  if (status === 'closed') return [rating ? 'Withdraw' : 'None', 'It has closed.'];
  if (recommendation && isLowest(recommendation.rating)) {
    const steps = stepsDown(view, rating, recommendation.rating);
    const ground = 'The methodology calls for it outside its scorecard.';
    if (steps === undefined) return [`Assign ${recommendation.rating}`, ground];
    return steps > 0
      ? [`Downgrade to ${recommendation.rating}`, ground]
      : [`Affirm ${rating}`, 'It already reflects the restriction.'];
  }
  const isGated = rating && holds('redemption-gate')?.severity === 'critical';
  if (restsOnDoubtedReport(view) && !isGated) {
    const fall = drift?.direction === 'down' ? ` As it stands, it indicates a fall to ${outcome}.` : '';
    return ['Get sound data', `The latest report may be incomplete, or in other units.${fall}`];
  }
  if (drift?.direction === 'down')
    return drift.unproven
      ? ['Get the missing data', `Without it, the outcome is ${outcome}.`]
      : [`Downgrade to ${outcome}`, `Below the rating since ${drift.since}.`];
  if (isGated)
    return ['Consider a downgrade', 'Redemptions are restricted, which the outcome does not reflect.'];

  const monitor = conditions.find(({ details }) => details.trigger === 'recommended');
  const fallsElsewhere = view.items.some(
    (other) => other.rating && driftOf(view, other)?.direction === 'down',
  );
  const isWarnedOf = view.assessment?.warnings.some((warning) => warning.monitor && !warning.ifRated);
  if (rating && monitor && monitor.direction !== 'positive' && (isWarnedOf || !fallsElsewhere))
    return [`Monitor, ${monitor.direction}`, 'The outcome has not fallen, but a warning calls for Monitor.'];
  if (!outcome || status !== 'scored' || view.failure || view.history.at(-1)?.status === 'refused')
    return ['Get sound data', 'The latest facts give no outcome.'];
  if (holds('late-report'))
    return ['Get the late report', 'The outcome rests on a report that is out of date.'];
  if (!rating || preliminary || stepsDown(view, rating, outcome) === undefined)
    return [
      `Assign ${outcome}`,
      preliminary ? 'Its rating is preliminary.' : 'It has no rating on this scale.',
    ];

  const isTroubled = conditions.some(({ severity }) => severity === 'critical');
  if (drift && !isTroubled) return [`Upgrade to ${outcome}`, `Above the rating since ${drift.since}.`];
  if (drift) return [`Affirm ${rating}`, 'The outcome is higher, but a critical alert holds.'];
  const ground =
    outcome === rating ? 'The outcome is in line.' : `A gap this wide was accepted on ${assignedOn}.`;
  return [`Affirm ${rating}`, isTroubled ? `${ground} Weigh the critical alerts below.` : ground];
}

/** One for each outstanding rating or outcome, and the conditions behind them, most serious first. */
export function recommendationsFor(view: SubjectView): {
  recommendations: Recommendation[];
  reasons: Condition[];
} {
  const conditions = conditionsOf(view);
  return {
    recommendations: view.items
      .filter(({ rating, outcome }, _, all) => rating ?? outcome ?? all.length === 1)
      .filter(({ trancheId, rating }) => trancheId || rating || view.items.length === 1)
      .map((item) => {
        const [action, ground] = adviceOn(view, item, conditions);
        return { item, action, ground };
      }),
    reasons: ['critical', 'warning'].flatMap((level) =>
      conditions.filter(({ severity }) => severity === level),
    ),
  };
}
