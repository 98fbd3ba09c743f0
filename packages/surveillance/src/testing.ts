import { eventOf, recordInMemory, subjectIdOf, type DomainEvent, type IsoDate } from '@notchwatch/events';
import { historyPointOf, planHistory, scoreHistory } from '@notchwatch/analysis';
import { indexShared, methodologyFor } from '@notchwatch/methodologies';
import type { Condition } from './condition.ts';
import { DEFAULT_POLICY } from './policy.ts';
import { viewOf, type SubjectState, type SubjectView } from './subject-view.ts';

// What the tests of the rules share: one invented subject, S, scored in memory.

export const TODAY = '2026-12-10';

export const event = eventOf;

export const own = (type: string, date: IsoDate, data: object = {}): DomainEvent =>
  event(type, date, { subjectId: 'S', ...data });

export const registered = (
  assignedRating?: string,
  methodology = 'jcr-fund',
  more: object = {},
): DomainEvent => own('subject.registered', '2026-01-15', { methodology, assignedRating, ...more });

export const rated = (date: IsoDate, issuer: string, rating?: string, more: object = {}): DomainEvent =>
  event('rating.changed', date, { issuer, agency: 'JCR', rating, ...more });

export const bond = (
  issuer: string,
  rating: string | undefined,
  marketValue: number,
  more: object = {},
): object => ({
  issuer,
  instrumentType: 'bond',
  ratings: rating ? [{ rating }] : undefined,
  marketValue,
  maturityDate: '2027-01-15',
  ...more,
});

export const holds = (date: IsoDate, holdings: readonly object[], more: object = {}): DomainEvent =>
  own('holdings.reported', date, { holdings, ...more });

/** The subject as the rules would see it once all these events had been stored and scored. */
export function viewAfter(
  events: readonly DomainEvent[],
  { today = TODAY, ...state }: Partial<SubjectState> & { today?: IsoDate } = {},
): SubjectView {
  const recorded = recordInMemory(events);
  const ofSubject = recorded.filter((one) => subjectIdOf(one) === 'S');
  const methodology = methodologyFor(ofSubject);
  const dates = ofSubject.flatMap(({ type, effectiveDate }) =>
    type.endsWith('.reported') && effectiveDate <= today ? [effectiveDate] : [],
  );
  const planned = methodology
    ? planHistory(
        { subjectId: 'S', methodology },
        ofSubject,
        indexShared(recorded),
        [...new Set(dates)].sort(),
        today,
      )
    : [];
  const scored = scoreHistory(planned);
  const history = planned.flatMap((point, at) => {
    const result = scored[at];
    return result ? [historyPointOf({ ...point, ...result }, String(at))] : [];
  });
  const assessment = scored.at(-1)?.assessment;
  return viewOf(
    {
      subjectId: 'S',
      methodology,
      assessment,
      history,
      failure: undefined,
      events: ofSubject,
      policy: DEFAULT_POLICY,
      ...state,
    },
    today,
  );
}

/** A rule's case: its name, the events, what must be true of each condition that it gives, and any other state. */
export type Case = [
  name: string,
  events: DomainEvent[],
  expected: object[],
  state?: Parameters<typeof viewAfter>[1],
];

export const heldAs = (key: string, trigger = ''): Condition => ({
  kind: 'data-quality',
  key,
  severity: 'warning',
  gravity: 1,
  summary: '',
  details: { trigger },
});
