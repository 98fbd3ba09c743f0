import { daysBetween } from '@notchwatch/events';
import type { MethodologyResult, Warning } from '../core/assessment.ts';
import type { Facts } from '../core/facts.ts';
import { percent } from '../core/format.ts';
import { afterAmendments, latestRestriction, type Restriction } from '../core/restrictions.ts';
import type { Parameters } from './parameters.ts';

function recommendationFor(
  { kind, kindSince: since, expectedRecovery: recovery }: Restriction,
  outcome: string | null,
  parameters: Parameters,
): { rating: string; reason: string } {
  const restricted = `Redemptions have been under a ${kind} since ${since}`;
  const lowRecovery = recovery !== undefined && recovery < parameters.recoveryForB;
  const expectation =
    recovery === undefined
      ? 'and the expected recovery is not known'
      : `with an expected recovery of ${percent(recovery)}, ${lowRecovery ? 'below' : 'at or above'} ${percent(parameters.recoveryForB, 0)}`;
  const scorecardIsLower = outcome === 'C-mf' && !lowRecovery;
  return {
    rating: lowRecovery || scorecardIsLower ? 'C-mf' : 'B-mf',
    reason: `${restricted}, ${expectation}.${scorecardIsLower ? ' The scorecard itself indicates C-mf.' : ''}`,
  };
}

/** A fee that the regulation imposes on a day of heavy redemptions is a sign of stress, not the fund's own act. */
function mandatoryFee(facts: Facts, asOf: string | null, parameters: Parameters): Warning[] {
  const date = afterAmendments(facts.all('redemptions.restricted'), facts.all('fees.amended')).findLast(
    ({ data }) => data.kind === 'mandatory-fee',
  )?.effectiveDate;
  const restored = facts.latest('redemptions.restored')?.effectiveDate ?? '';
  if (!date || restored >= date || daysBetween(date, asOf ?? date) > parameters.mandatoryFeeDays) return [];
  const message = `A mandatory liquidity fee was charged on ${date}, after heavy redemptions.`;
  return [{ code: 'mandatory-fee', message, concern: 'gate-risk' }];
}

/** "Operating Environment": a restriction calls for B-mf or lower, whatever the scorecard says. */
export function withRestrictions(
  result: MethodologyResult,
  facts: Facts,
  parameters: Parameters,
): MethodologyResult {
  const restriction = latestRestriction(
    afterAmendments(facts.all('redemptions.restricted'), facts.all('fees.amended')),
    facts.all('redemptions.restored'),
  );
  const warnings = [...result.warnings, ...mandatoryFee(facts, result.asOf, parameters)];
  if (restriction?.liftedOn && restriction.liftedOn >= (result.asOf ?? '')) {
    const message = `The ${restriction.kind} was lifted on ${restriction.liftedOn}. Only a review can raise the rating again.`;
    warnings.push({ code: 'restriction-lifted', message });
  }
  if (!restriction || restriction.liftedOn) return { ...result, warnings };

  if (restriction.expectedRecovery === undefined) {
    const message = `Give the expected recovery: below ${percent(parameters.recoveryForB, 0)} the ${restriction.kind} calls for C-mf.`;
    warnings.push({ code: 'recovery-unknown', message });
  }
  const recommendation = recommendationFor(restriction, result.outcome, parameters);
  const summary = `${result.explanation.summary} ${recommendation.reason} That calls for ${recommendation.rating}.`;
  return { ...result, recommendation, explanation: { ...result.explanation, summary }, warnings };
}
