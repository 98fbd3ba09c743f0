import { parseEvent, type DomainEvent, type RecordedEvent } from '@notchwatch/events';
import { methodologyOf, type Assessment } from '@notchwatch/methodologies';
import type { Rescore } from '@notchwatch/store';
import { decisionEventsOf, decisionsOn, filedName } from '@notchwatch/surveillance';

/**
 * A rating action on a tranche or a REIT is a rating change for whoever holds it. Only people's actions are passed on,
 * never outcomes, so there can be no loop. The same actions give the same events, which are then stored only once.
 */
function ratingChangesFrom(
  events: readonly RecordedEvent[],
  assessment: Assessment,
  name: string | undefined,
): DomainEvent[] {
  const { subjectKind } = methodologyOf(assessment.methodology);
  if (subjectKind === 'fund') return [];
  const actions = decisionEventsOf(events);
  const issuer = name ?? assessment.subjectId;

  return [...new Set(actions.map(({ effectiveDate }) => effectiveDate))].flatMap((effectiveDate) => {
    // A later action on the same day, or one that arrives late, outranks what was passed on before it.
    const revision = actions.filter((action) => action.effectiveDate <= effectiveDate).length;
    const { ratings } = decisionsOn(actions, effectiveDate);
    const wholeMonitor = ratings.find(({ trancheId }) => !trancheId)?.monitor;
    return ratings.flatMap(({ trancheId, rating, monitor = wholeMonitor, withdrawnOn }) => {
      const securityId = assessment.tranches?.find((tranche) => tranche.trancheId === trancheId)?.securityId;
      if (!(rating ?? withdrawnOn) || (subjectKind === 'deal' && !securityId)) return [];
      const watch = withdrawnOn ? undefined : monitor?.direction;
      const data = { issuer, securityId, agency: 'analyst', rating: rating ?? 'WR', watch };
      const parsed = parseEvent({ type: 'rating.changed', effectiveDate, revision, data });
      return 'event' in parsed ? [parsed.event] : [];
    });
  });
}

/** After a rename, holders may know the subject by either name. */
export function passedOnBy(
  events: readonly RecordedEvent[],
  { subject, inForce, name }: Rescore,
): DomainEvent[] {
  const names = new Set([name, filedName(subject.subjectId, events) ?? name]);
  return inForce ? [...names].flatMap((one) => ratingChangesFrom(events, inForce.assessment, one)) : [];
}
