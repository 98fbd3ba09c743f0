import type { Condition } from '../condition.ts';
import { driftsOf } from '../drift.ts';
import { warningsOf, type SubjectView } from '../subject-view.ts';

/** Takes the place of a drift alert where nothing is known to have happened, and says what to supply. */
export function missingInformation(view: SubjectView): Condition[] {
  const gaps = warningsOf(view).filter(({ gap }) => gap);
  const best = view.history.findLast(({ status }) => status === 'scored')?.bestCaseOutcome;
  return driftsOf(view)
    .filter(({ unproven }) => unproven)
    .map(({ item, outcome, baseline, steps }) => ({
      kind: 'data-quality',
      key: 'missing-information',
      severity: 'warning',
      gravity: steps,
      summary: [
        `Only missing information holds the outcome at ${outcome}, below the ${item.rating ? 'assigned' : 'previous'} ${baseline}. With it, the outcome could be ${best}.`,
        ...gaps.map(({ message }) => message),
      ].join(' '),
      details: {
        trigger: 'missing-information',
        indicatedOutcome: outcome,
        bestCaseOutcome: best,
        codes: gaps.map(({ code }) => code),
      },
    }));
}
