import { FACTOR_WORDS, type Cause } from '@notchwatch/analysis';
import { listOf } from '@notchwatch/methodologies';
import type { Condition, Severity } from '../condition.ts';
import { alertingDrifts, type Drift } from '../drift.ts';
import { prefixOf, type SubjectView } from '../subject-view.ts';
import { correctionWords } from './corrected-rule.ts';

const CAUSE_WORDS: Readonly<Record<Cause, string>> = {
  ...FACTOR_WORDS,
  'missing-information': 'missing information',
  'methodology-version': 'a corrected rule',
};

function severityOf({ policy }: SubjectView, { direction, item, steps, reports }: Drift): Severity {
  if (direction === 'up') return 'info';
  const serious = steps >= policy.monitorSteps || reports >= policy.lastingReports;
  return item.rating && serious ? 'critical' : 'warning';
}

/** Why it moved, in one sentence: the latest move's figures, then any cause that those leave out. */
function attributionOf({ causes, obligors, move }: Drift): string {
  const moves = obligors.map(({ name, from, to }) => `${name} ${from ?? 'unrated'} to ${to ?? 'unrated'}`);
  const words = causes
    .filter((cause) => !move?.causes.includes(cause))
    .map((cause) => {
      if (cause === 'holdings' && !move) return 'holdings';
      return cause === 'rating-changes' && moves.length > 0
        ? `rating changes (${moves.join(', ')})`
        : CAUSE_WORDS[cause];
    });
  if (!move) return `Cause: ${listOf(words)}.`;
  const when =
    (move.count > 1 ? `, in the latest of ${move.count} moves` : '') +
    (move.earlierOn ? `, as of ${move.earlierOn}` : '');
  return `${move.sentence.slice(0, -1)}${when}${words.length > 0 ? `, on top of ${listOf(words)}` : ''}.${move.present ? ` ${move.present}` : ''}`;
}

function summaryOf(drift: Drift): string {
  const { item, outcome, baseline, direction, reports, corrected } = drift;
  const against = item.rating ? `the assigned ${baseline}` : `the previous ${baseline}`;
  const accepted =
    item.indicatedOutcome && item.indicatedOutcome !== baseline
      ? ` (${item.indicatedOutcome} was accepted)`
      : '';
  const lasted = reports > 1 ? `${reports} reports in a row` : '1 report';
  return `${prefixOf(item.trancheId)}Indicated ${outcome} is ${direction === 'down' ? 'below' : 'above'} ${against}${accepted}, for ${lasted}. ${attributionOf(drift)}${corrected ? ` ${correctionWords(corrected, item.trancheId)}` : ''}`;
}

/** The group of everything that one obligor's move set off. */
export const groupOf = ({ obligors: [largest] }: Drift): string | undefined =>
  largest && `obligor:${largest.key}`;

export function scorecardDrift(view: SubjectView): Condition[] {
  const gated = view.restriction !== undefined && !view.restriction.liftedOn;
  return alertingDrifts(view).map((drift) => {
    const { item, direction, steps, outcome, baseline, reports, since, causes, obligors } = drift;
    return {
      kind: 'scorecard-drift',
      key: `drift:${direction}:${item.trancheId}`,
      severity: severityOf(view, drift),
      gravity: steps,
      summary: summaryOf(drift) + (gated ? ' Muted while redemptions are restricted.' : ''),
      trancheId: item.trancheId || undefined,
      direction,
      recommendedRating: gated ? undefined : outcome,
      groupKey: groupOf(drift),
      mutedBy: gated ? 'redemption-gate' : undefined,
      details: {
        assignedRating: item.rating,
        baseline,
        indicatedOutcome: outcome,
        steps,
        since,
        consecutiveReports: reports,
        causes,
        obligors,
        attribution: attributionOf(drift),
      },
    };
  });
}
