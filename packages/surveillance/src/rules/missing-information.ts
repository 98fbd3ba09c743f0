import { sumOf } from '@notchwatch/methodologies';
import type { Condition } from '../condition.ts';
import { bestCaseAt, driftsOf } from '../drift.ts';
import { prefixOf, warningsOf, type SubjectView } from '../subject-view.ts';

/** Takes the place of a drift alert where nothing is known to have happened, and says what to supply. */
export function missingInformation(view: SubjectView): Condition[] {
  const gaps = warningsOf(view).filter(({ gap }) => gap);
  const latest = view.history.findLast(({ status }) => status === 'scored');
  const unproven = driftsOf(view).filter((drift) => drift.unproven);
  const [first] = unproven;
  if (!first || !latest) return [];
  const findings = unproven.map(
    ({ item, outcome, baseline }) =>
      `${prefixOf(item.trancheId)}Only missing information holds the outcome at ${outcome}, below the ${item.rating ? 'assigned' : 'previous'} ${baseline}. With it, the outcome could be ${bestCaseAt(latest, item)}.`,
  );
  return [
    {
      kind: 'data-quality',
      key: 'missing-information',
      severity: 'warning',
      gravity: sumOf(unproven, ({ steps }) => steps),
      summary: [...findings, ...gaps.map(({ message }) => message)].join(' '),
      details: {
        trigger: 'missing-information',
        indicatedOutcome: first.outcome,
        bestCaseOutcome: bestCaseAt(latest, first.item),
        codes: gaps.map(({ code }) => code),
      },
    },
  ];
}
