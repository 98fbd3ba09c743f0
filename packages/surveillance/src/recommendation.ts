import { inTermsOf } from '@notchwatch/ratings';
import { z } from 'zod';
import type { Condition } from './condition.ts';
import { driftOf } from './drift.ts';
import { ratingRequestSchema } from './rating-request.ts';
import { gravestFirst } from './reasons.ts';
import { restsOnDoubtedReport } from './rules/smaller-report.ts';
import { stepsDown, type RatedItem, type SubjectView } from './subject-view.ts';
import { conditionsOf } from './surveil.ts';

export const recommendedDecisionSchema = z.object(
  ratingRequestSchema.pick({ action: true, rating: true, direction: true, keepMonitor: true }).shape,
);
type Decision = z.infer<typeof recommendedDecisionSchema>;

/** What the model and the alert rules point to for one rating. It is put to a committee, and decides nothing. */
export interface Recommendation {
  readonly item: RatedItem;
  /** Such as "Downgrade to A". */
  readonly action: string;
  readonly ground: string;
  /** The rating action that would follow it. Advice such as "Get the late report" has none. */
  readonly decision?: Decision;
}

type Advice = readonly [action: string, ground: string, decision?: Decision];

const VERBS = { assign: 'Assign', affirm: 'Affirm', upgrade: 'Upgrade to', downgrade: 'Downgrade to' };

const rate = (action: keyof typeof VERBS, rating: string, ground: string): Advice => [
  `${VERBS[action]} ${rating}`,
  ground,
  { action, rating },
];

/** The first that applies. All bad news comes before an affirmation or an upgrade, and so does any doubt about the data. */
function adviceOn(view: SubjectView, item: RatedItem, conditions: readonly Condition[]): Advice {
  const { rating, outcome, preliminary, assignedOn } = item;
  const { status, recommendation } = view.assessment ?? {};
  const holds = (kind: string) => conditions.find((condition) => condition.kind === kind);
  const drift = rating ? driftOf(view, item) : undefined;
  const isLowest = (symbol: string) => (stepsDown(view, symbol, outcome) ?? 0) <= 0;

  if (status === 'closed')
    return rating ? ['Withdraw', 'It has closed.', { action: 'withdraw' }] : ['None', 'It has closed.'];
  if (recommendation && (isLowest(recommendation.rating) || drift?.unproven)) {
    const steps = stepsDown(view, rating, recommendation.rating);
    const ground = 'The methodology calls for it outside its scorecard.';
    if (!rating || steps === undefined) return rate('assign', recommendation.rating, ground);
    return steps > 0
      ? rate('downgrade', recommendation.rating, ground)
      : rate('affirm', rating, 'It already reflects the restriction.');
  }
  const isGated = rating && holds('redemption-gate')?.severity === 'critical';
  if (restsOnDoubtedReport(view) && !isGated) {
    const fall = drift?.direction === 'down' ? ` As it stands, it indicates a fall to ${outcome}.` : '';
    return ['Get sound data', `The latest report may be incomplete, or in other units.${fall}`];
  }
  if (drift?.direction === 'down')
    return drift.unproven
      ? ['Get the missing data', `Without it, the outcome is ${outcome}.`]
      : rate('downgrade', drift.outcome, `Below the rating since ${drift.since}.`);
  if (isGated)
    return ['Consider a downgrade', 'Redemptions are restricted, which the outcome does not reflect.'];

  const monitor = conditions.find(({ details }) => details.trigger === 'recommended');
  const fallsElsewhere = view.items.some(
    (other) => other.rating && driftOf(view, other)?.direction === 'down',
  );
  const isWarnedOf = view.assessment?.warnings.some((warning) => warning.monitor && !warning.ifRated);
  const isPlaced = view.items.some((other) => other.monitor && (other === item || !other.trancheId));
  const direction = (['negative', 'developing'] as const).find((one) => one === monitor?.direction);
  if (rating && direction && !isPlaced && (isWarnedOf || !fallsElsewhere))
    return [
      `Monitor, ${direction}`,
      'The outcome has not fallen, but a warning calls for Monitor.',
      { action: 'place-monitor', direction },
    ];
  if (!outcome || status !== 'scored' || view.failure || view.history.at(-1)?.status === 'refused')
    return ['Get sound data', 'The latest facts give no outcome.'];
  if (holds('late-report'))
    return ['Get the late report', 'The outcome rests on a report that is out of date.'];
  if (!rating && view.items.some((other) => other.rating))
    return ['Leave unrated', 'The deal is rated without it.'];
  if (!rating || preliminary || stepsDown(view, rating, outcome) === undefined)
    return rate(
      'assign',
      inTermsOf(rating ?? view.assessment?.shortTermOutcome, outcome) ?? outcome,
      preliminary ? 'Its rating is preliminary.' : 'It has no rating on this scale.',
    );
  // A rating decision ends a Monitor unless it says otherwise.
  if (isPlaced && isWarnedOf)
    return [
      `Affirm ${rating}, on Monitor`,
      'A warning still calls for Monitor.',
      { action: 'affirm', rating, keepMonitor: true },
    ];

  const isTroubled = conditions.some(({ severity }) => severity === 'critical');
  if (drift && !isTroubled) return rate('upgrade', outcome, `Above the rating since ${drift.since}.`);
  if (drift) return rate('affirm', rating, 'The outcome is higher, but a critical alert holds.');
  const ground =
    outcome === rating ? 'The outcome is in line.' : `A gap this wide was accepted on ${assignedOn}.`;
  return rate('affirm', rating, isTroubled ? `${ground} Weigh the critical alerts.` : ground);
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
        const [action, ground, decision] = adviceOn(view, item, conditions);
        return { item, action, ground, decision };
      }),
    reasons: gravestFirst(conditions),
  };
}
