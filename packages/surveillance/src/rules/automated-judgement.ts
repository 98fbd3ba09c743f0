import { hiddenFindings, type AutomatedEffect } from '@notchwatch/analysis';
import { findMethodology, sumOf } from '@notchwatch/methodologies';
import { isShortTerm, shortTermOf } from '@notchwatch/ratings';
import type { Condition } from '../condition.ts';
import { outcomeOf, type RatedItem, type SubjectView } from '../subject-view.ts';

const MOST_TOLD = 3;

/** How the judgements flatter an item, if they do. Places are on the scale that would apply without them, from 0 at the top. */
function liftOf(effect: AutomatedEffect, { trancheId, rating, indicatedOutcome }: RatedItem) {
  const [actual, without] = [effect.with, effect.without].map(({ outcomes }) =>
    outcomeOf(outcomes, trancheId),
  );
  const methodology = findMethodology(effect.without.methodology);
  const scale = (isShortTerm(rating) && methodology?.shortTermScale) || (methodology?.scale ?? []);
  const placeOf = (symbol: string | null | undefined) =>
    scale.indexOf((scale === methodology?.scale ? symbol : shortTermOf(symbol)) ?? '');
  const [is, wouldBe] = [placeOf(actual), placeOf(without)];
  const accepted = Math.max(placeOf(rating), placeOf(indicatedOutcome));
  const hidesDrift = accepted >= 0 && wouldBe > accepted;

  function isLifted(): boolean {
    if (is >= 0 && wouldBe >= 0) return wouldBe > is;
    // They give an outcome where the facts give none. Choosing a methodology that can score the facts is not that.
    if (wouldBe < 0) return is >= 0 && effect.with.methodology === effect.without.methodology;
    // No scale compares the two, so what counts is whether the facts held bad news.
    return rating ? hidesDrift : wouldBe > 0;
  }
  if (!isLifted()) return [];
  const gravity = wouldBe < 0 ? scale.length - is : wouldBe + (is < 0 ? 0 : wouldBe - is);
  return [{ trancheId, with: actual, without, hidesDrift, gravity }];
}

/** A judgement that no person sent makes an outcome better than the facts alone would. */
export function automatedJudgement({ history, items }: SubjectView): Condition[] {
  const effect = history.at(-1)?.automated;
  if (!effect) return [];
  const lifts = items.flatMap((item) => liftOf(effect, item));
  const hidden = hiddenFindings(effect);
  if (lifts.length + hidden.length === 0) return [];
  const { judgements, count } = effect;

  const told = judgements
    .slice(0, MOST_TOLD)
    .map(
      ({ judgement, effectiveDate, sender, source }) =>
        `${judgement}, dated ${effectiveDate}, from ${sender} in ${source}`,
    );
  if (count > told.length) told.push(`and ${count - told.length} more`);
  const [lead, them] =
    count === 1
      ? ['A judgement that no person sent has', 'it']
      : ['Judgements that no person sent have', 'them'];
  const result = lifts.length > 0 ? 'improved the outcome' : 'hidden bad news';
  const moves = lifts.map(
    (lift) =>
      `${lift.trancheId ? `Tranche ${lift.trancheId}` : 'The outcome'} is ${lift.with ?? 'unknown'} with ${them}, and ${lift.without ?? 'unknown'} without.`,
  );
  if (hidden.length > 0)
    moves.push(`Without ${them}, this would be reported: ${hidden.slice(0, MOST_TOLD).join(' ')}`);
  return [
    {
      kind: 'automated-judgement',
      key: 'automated-judgement',
      severity: hidden.length > 0 || lifts.some(({ hidesDrift }) => hidesDrift) ? 'critical' : 'warning',
      gravity: sumOf(lifts, ({ gravity }) => gravity) + hidden.length,
      summary: `${lead} ${result}: ${told.join('; ')}. ${moves.join(' ')}`,
      details: {
        trigger: effect.with.methodology === effect.without.methodology ? 'judgement' : 'methodology',
        judgements,
        outcomes: lifts.map((lift) => ({
          trancheId: lift.trancheId,
          with: lift.with,
          without: lift.without,
        })),
        hidden,
        methodologyWithout: effect.without.methodology,
      },
    },
  ];
}
