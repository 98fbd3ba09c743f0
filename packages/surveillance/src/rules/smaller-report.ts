import { listOf } from '@notchwatch/methodologies';
import { SEVERITIES, type Condition } from '../condition.ts';
import { describeSmaller, type SmallerReport } from '../mending/smaller-reports.ts';
import { outcomeOf, stepsDown, type SubjectView } from '../subject-view.ts';
import { keyOfWarning } from './concerns.ts';

const TRIGGER = 'smaller-report';

/** Where the first report alone gives a lower outcome than the smaller one does. It may never have been in force. */
function hiddenFalls(view: SubjectView, { outcomesOnFirst = {} }: SmallerReport) {
  return view.items.flatMap(({ trancheId, outcome, rating }) => {
    const first = outcomeOf(outcomesOnFirst, trancheId);
    const isLower = first && (!outcome || (stepsDown(view, outcome, first) ?? 0) > 0);
    const words = trancheId ? `${first} on tranche ${trancheId}` : `${first}`;
    return isLower ? [{ words, steps: Math.max(stepsDown(view, rating ?? outcome, first) ?? 0, 0) }] : [];
  });
}

function conditionOf(view: SubjectView, report: SmallerReport): Condition[] {
  const { type, asOf, parts, latest } = report;
  const [first, second] = [parts[0], parts.at(-1)];
  if (!first || !second) return [];
  const falls = hiddenFalls(view, report);
  const steps = Math.max(0, ...falls.map((fall) => fall.steps));
  const summary = [
    describeSmaller(type, asOf, first, second),
    falls.length > 0 && `The first alone indicates ${listOf(falls.map(({ words }) => words))}.`,
    `Add them together, or confirm the smaller one.${latest ? ' Until then it clears no alert.' : ''}`,
  ];
  return [
    {
      kind: 'data-quality',
      key: `${TRIGGER}:${type}:${asOf}`,
      severity: steps > 0 ? 'critical' : 'warning',
      gravity: parts.length - 1 + steps,
      summary: summary.filter(Boolean).join(' '),
      details: { trigger: TRIGGER, type, asOf, firstTotal: first.total, total: second.total },
    },
  ];
}

/** These follow from announcements, decisions or the calendar, whatever the report holds. */
const APART_FROM_REPORTS =
  /^(gate:|monitor:placed:|feed-stopped:|source:|material-event:|unscored:|smaller-report:)/;

const isRise = ({ direction }: Condition): boolean => direction === 'up' || direction === 'positive';

const hasEased = (now: Condition, before: Condition): boolean =>
  (SEVERITIES.indexOf(now.severity) - SEVERITIES.indexOf(before.severity) || now.gravity - before.gravity) <
  0;

/** The outcome rests on a much smaller second report, or on one that its methodology suspects and nobody has vouched for. */
export const restsOnDoubtedReport = (view: SubjectView): boolean =>
  (view.smallerReports ?? []).some(({ latest }) => latest) ||
  (view.assessment?.warnings ?? []).some(
    (warning) => warning.suspect && !view.resolvedByHand?.includes(keyOfWarning(view, warning)),
  );

/**
 * Adds an alert for each much smaller second report. A doubted report is no good news: while the outcome
 * rests on it, no alert clears or eases on its account, and it opens none for a rise.
 */
export function withSmallerReports(view: SubjectView, conditions: readonly Condition[]): Condition[] {
  const { smallerReports = [], held = [], items } = view;
  const doubts = smallerReports.flatMap((report) => conditionOf(view, report));
  if (!restsOnDoubtedReport(view)) return [...conditions, ...doubts];

  const isPlaced = items.some(({ monitor }) => monitor);
  const byKey = new Map(conditions.flatMap((one) => (isRise(one) ? [] : [[one.key, one] as const])));
  for (const before of held) {
    const { key, kind } = before;
    if (APART_FROM_REPORTS.test(key) || kind === 'late-report' || before.details.suspect) continue;
    if (key === 'monitor:recommended' && isPlaced) continue;
    const now = byKey.get(key);
    if (!now || hasEased(now, before)) byKey.set(key, before);
  }
  const placed = conditions.filter((one) => isRise(one) && APART_FROM_REPORTS.test(one.key));
  return [...byKey.values(), ...placed, ...doubts];
}
