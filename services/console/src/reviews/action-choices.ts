import type { RatingActionBody } from '@notchwatch/api';
import { isShortTerm, SHORT_TERM_SCALE, shortTermOf } from '@notchwatch/ratings';
import type { SubjectDetail } from '../api/queries.ts';

type Action = NonNullable<RatingActionBody['action']>;

export const DIRECTIONS = ['negative', 'positive', 'developing'] as const;

export const WORDS: Readonly<Record<Action, string>> = {
  affirm: 'Affirm',
  downgrade: 'Downgrade',
  upgrade: 'Upgrade',
  assign: 'Assign a rating',
  'place-monitor': 'Place on Monitor',
  'remove-monitor': 'Remove from Monitor',
  withdraw: 'Withdraw',
};

/** Where a tranche stands or, with none named, the subject; and what may be done from there. */
export function choicesFor(subject: SubjectDetail, trancheId: string, longTerm: readonly string[]) {
  const reached = subject.ratings.filter((rating) => !trancheId || rating.trancheId === trancheId);
  const own = reached.find((rating) => rating.trancheId === trancheId);
  const everyTranche = subject.kind === 'deal' && !trancheId && !own?.rating;
  const outcome = trancheId
    ? subject.assessment?.tranches?.find((tranche) => tranche.trancheId === trancheId)?.outcome
    : subject.outcome;
  // ABCP is rated on the short-term scale. One that has a long-term rating may be assigned a short-term one.
  const isAbcp = subject.assessment?.shortTermOutcome !== undefined;
  const isShort = isShortTerm(own?.rating) || (isAbcp && (own?.rating ?? 'D') === 'D');
  const scale = isShort ? SHORT_TERM_SCALE : longTerm;
  const indicated = isShort ? shortTermOf(outcome) : outcome;
  const step = scale.indexOf(own?.rating ?? '');
  const rated = reached.some(({ rating }) => rating);
  const onMonitor = reached.some(({ monitor }) => monitor);
  const symbols: Partial<Record<Action, readonly string[]>> = {
    assign: isAbcp && !own?.preliminary ? SHORT_TERM_SCALE : scale,
    upgrade: scale.slice(0, step),
    downgrade: scale.slice(step + 1),
  };
  const fits: Record<Action, boolean | undefined> = {
    affirm: everyTranche ? rated : step >= 0,
    downgrade: step >= 0 && step < scale.length - 1,
    upgrade: step > 0,
    assign: !everyTranche && (step < 0 || own?.preliminary || (isAbcp && !isShort)),
    'place-monitor': rated,
    'remove-monitor': onMonitor,
    withdraw: rated,
  };
  return {
    own,
    advice: subject.recommendations.find((advice) => advice.trancheId === trancheId),
    everyTranche,
    indicated,
    onMonitor,
    symbols,
    actions: (Object.keys(fits) as Action[]).filter((action) => fits[action]),
  };
}
