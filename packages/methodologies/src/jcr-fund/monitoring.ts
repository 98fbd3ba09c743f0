import { settle, sumOf } from '../core/arithmetic.ts';
import type { Warning } from '../core/assessment.ts';
import type { Facts } from '../core/facts.ts';
import { percent } from '../core/format.ts';
import { afterAmendments, latestRestriction } from '../core/restrictions.ts';
import { totalsBy } from '../funds/claims.ts';
import type { Fund } from '../funds/fund.ts';
import { evaluate, gradeOf, symbolOf, type Portfolio } from './evaluation.ts';
import type { Parameters } from './parameters.ts';

const significant = (code: string, message: string): Warning => ({
  code,
  message,
  concern: 'significant-change',
});

/** The share that moved to other obligors. Paper rolled over with the same obligor has not moved. */
function turnover(before: Portfolio, now: Portfolio): number {
  const weights = ({ claims, whole }: Portfolio) =>
    totalsBy(
      claims,
      ({ grading }) => grading.backing.obligor?.familyKey,
      ({ amount }) => amount / whole,
    );
  const earlier = weights(before);
  return settle(1 - sumOf(weights(now), ([key, { value }]) => Math.min(value, earlier.get(key)?.value ?? 0)));
}

/** Section 4: what has changed since the report before that calls for a review. */
export function portfolioChanges(fund: Fund, now: Portfolio, parameters: Parameters): Warning[] {
  const before = fund.previous && evaluate(fund.previous, parameters);
  if (!fund.previous || !before?.whole) return [];
  const scores = `from ${before.score.toFixed(3)} to ${now.score.toFixed(3)}`;
  // Announced ratings of obligors since sold are not among the facts, which can only overstate the earlier unrated share.
  const comparable = before.unratedShare <= now.unratedShare;

  if (fund.previous.report.model && !fund.report.model) {
    const [was, is] = [before, now].map(({ score }) => symbolOf(gradeOf(score, parameters)));
    const message = `The fund has begun operations, so its preliminary rating is due to become final.`;
    const comparison = comparable
      ? ` The model portfolio indicated ${was}, and the actual one indicates ${is}.`
      : '';
    return [significant('launched', message + comparison)];
  }

  const warnings: Warning[] = [];
  const moved = turnover(before, now);
  if (moved >= parameters.realignmentShare) {
    const message = `${percent(moved)} of the portfolio has moved to other obligors since ${fund.previous.asOf}.`;
    const affectsScore = !comparable || before.score !== now.score;
    warnings.push(affectsScore ? significant('realignment', message) : { code: 'realignment', message });
  }
  // A score that has risen only because ratings have gone missing shows no change in quality.
  const known = now.unratedShare > before.unratedShare ? now.bestScore : now.score;
  const factor = settle(Math.max(known / before.score, before.score / now.score));
  if (comparable && factor >= parameters.significantScoreFactor) {
    warnings.push(
      significant('quality-change', `The score has moved ${scores} since ${fund.previous.asOf}.`),
    );
  }
  return warnings;
}

/** The rating does not address liquidity, but a restriction is a serious event in the sense of section 2. */
export function restrictionWarnings(facts: Facts): Warning[] {
  const restriction = latestRestriction(
    afterAmendments(facts.all('redemptions.restricted'), facts.all('fees.amended')),
    facts.all('redemptions.restored'),
  );
  if (!restriction || restriction.liftedOn) return [];
  return [
    {
      code: 'redemptions-restricted',
      message: `Redemptions have been under a ${restriction.kind} since ${restriction.kindSince}.`,
      monitor: 'negative',
    },
  ];
}
