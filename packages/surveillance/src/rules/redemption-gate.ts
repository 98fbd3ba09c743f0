import { addDays } from '@notchwatch/events';
import { percent } from '@notchwatch/methodologies';
import type { Condition } from '../condition.ts';
import { isHeld, stepsDown, type SubjectView } from '../subject-view.ts';

const RESTRICTIONS = {
  fee: { words: 'A discretionary liquidity fee has been charged', gravity: 1 },
  gate: { words: 'Redemptions have been gated', gravity: 2 },
  suspension: { words: 'Redemptions have been suspended', gravity: 3 },
} as const;

/** Holds until the restriction is lifted, or the rating has been lowered as far as the methodology calls for. */
export function redemptionGate(view: SubjectView): Condition[] {
  const { restriction, assessment, methodology } = view;
  if (!restriction || restriction.liftedOn) return [];
  const { kind, since, expectedRecovery } = restriction;
  const recommended = assessment?.recommendation?.rating;
  const assigned = view.items.find(({ trancheId }) => !trancheId);
  const stepsLeft = stepsDown(view, assigned?.rating, recommended);
  if (stepsLeft !== undefined && stepsLeft <= 0 && (assigned?.assignedOn ?? '') >= since) return [];

  const recovery =
    expectedRecovery === undefined ? '' : `, with ${percent(expectedRecovery)} recovery expected`;
  const advice = recommended ? `${recommended} is recommended.` : 'Review the rating.';
  return [
    {
      kind: 'redemption-gate',
      key: 'gate:restricted',
      severity: 'critical',
      // A new restriction is news even if the lifting of the last one came with it.
      gravity:
        RESTRICTIONS[kind].gravity +
        10 * Math.max(methodology?.scale.indexOf(recommended ?? '') ?? 0, 0) +
        100 * (view.restrictions.length - 1),
      summary: `${RESTRICTIONS[kind].words} since ${restriction.kindSince}${recovery}. ${advice}`,
      direction: 'down',
      recommendedRating: recommended,
      details: {
        trigger: kind,
        since,
        expectedRecovery,
        assignedRating: assigned?.rating,
        reason: assessment?.recommendation?.reason,
      },
    },
  ];
}

/** A restriction that has been lifted still happened, so it stays on the list until a person closes it. */
export function restrictionLifted(view: SubjectView): Condition[] {
  const recent = addDays(view.today, -view.policy.recentRestrictionDays);
  return view.restrictions.flatMap(({ kind, since, liftedOn }, at): Condition[] => {
    const key = `gate:lifted:${since}`;
    const next = view.restrictions[at + 1];
    // One that gives way to another on the same day is told by that one.
    if (!liftedOn || next?.since === liftedOn || (liftedOn < recent && !isHeld(view, key))) return [];
    return [
      {
        kind: 'redemption-gate',
        key,
        severity: 'warning',
        gravity: RESTRICTIONS[kind].gravity,
        summary: `Redemptions were under a ${kind} from ${since} until ${liftedOn}. Review the rating, and then close this alert.`,
        direction: 'down',
        details: { trigger: 'lifted', restriction: kind, since, liftedOn },
      },
    ];
  });
}
