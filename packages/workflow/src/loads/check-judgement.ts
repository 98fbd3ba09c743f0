import {
  judgementsIn,
  subjectIdOf,
  type DomainEvent,
  type IsoDate,
  type Judgement,
  type Problem,
} from '@notchwatch/events';
import { findMethodology, groupBy, listOf, methodologyOn, type Naming } from '@notchwatch/methodologies';
import type { Reading } from '@notchwatch/readers';
import * as store from '@notchwatch/store';
import { decisionsOn } from '@notchwatch/surveillance';
import { TOKEN_PREFIX } from '../access/callers.ts';
import { refuse } from './check-files.ts';
import type { Sender } from './ingestion.ts';

interface Load {
  readonly today: IsoDate;
  readonly traceId: string;
}

export interface Judged {
  readonly reading: Reading;
  /** The judgements that no person sent, by their events' places in the reading. */
  readonly automated: ReadonlyMap<number, store.Automated>;
}

const METHODOLOGY = 'data.methodology';

/** A channel, a token that may send only facts, or an ingest token that belongs to no user. */
const isAutomated = ({ name, role, channel }: Sender): boolean =>
  channel === true || role === 'data' || (role === 'ingest' && name.startsWith(TOKEN_PREFIX));

function namedIn(event: DomainEvent): { subjectId: string; methodology: string } | undefined {
  const subjectId = subjectIdOf(event);
  const methodology = 'methodology' in event.data ? event.data.methodology : undefined;
  return subjectId && methodology ? { subjectId, methodology } : undefined;
}

/** The methodology that the event would displace, today or on a later date. A subject's first displaces none. */
function displacedBy(event: DomainEvent, stored: readonly Naming[], today: IsoDate): string | undefined {
  const after = [...stored, { ...event, sequence: Number.MAX_SAFE_INTEGER }];
  const later = after.map(({ effectiveDate }) => effectiveDate).filter((date) => date > today);
  const changedOn = [today, ...later].find(
    (date) => methodologyOn(stored, date) !== methodologyOn(after, date),
  );
  return changedOn && methodologyOn(stored, changedOn);
}

/** Looks up what was stored before this load, and returns the function that finds a change of methodology in an event. */
async function methodologyChanges(sql: store.Sql, events: readonly DomainEvent[], { today, traceId }: Load) {
  const named = events.flatMap((event) => namedIn(event) ?? []);
  const ids = [...new Set(named.map(({ subjectId }) => subjectId))];
  const settled = ids.length > 0 ? await store.settledMethodologies(sql, ids) : undefined;
  const doubted = named.flatMap(({ subjectId, methodology }) =>
    settled?.get(subjectId) === methodology ? [] : [subjectId],
  );
  const stored = groupBy(
    doubted.length > 0 ? await store.loadNamings(sql, doubted, { today, exceptTrace: traceId }) : [],
    ({ subjectId }) => subjectId,
  );
  return (event: DomainEvent): Judgement[] => {
    const { subjectId = '', methodology } = namedIn(event) ?? {};
    const before = methodology && displacedBy(event, stored.get(subjectId) ?? [], today);
    const words = `a change of ${subjectId}'s methodology from ${before} to ${methodology}`;
    return before ? [{ field: METHODOLOGY, words }] : [];
  };
}

/** Expecting fewer reports clears the alert on a late one. Restating the interval in force decides nothing. */
async function scheduleChanges(sql: store.Sql, events: readonly DomainEvent[], { today }: Load) {
  const stating = (event: DomainEvent) =>
    event.type === 'subject.registered' && event.data.reportEveryMonths !== undefined ? [event.data] : [];
  const ids = events.flatMap(stating).map(({ subjectId }) => subjectId);
  const stored = groupBy(
    ids.length > 0 ? await store.loadSubjectEvents(sql, ids, ['subject.registered']) : [],
    subjectIdOf,
  );
  return (event: DomainEvent): Judgement[] =>
    stating(event).flatMap(({ subjectId, methodology, reportEveryMonths }) => {
      const date = event.effectiveDate > today ? event.effectiveDate : today;
      const inForce =
        decisionsOn(stored.get(subjectId) ?? [], date).reportEveryMonths ??
        findMethodology(methodology)?.reportEveryMonths;
      const words = `a change to how often ${subjectId} must report`;
      return inForce === reportEveryMonths ? [] : [{ field: 'data.reportEveryMonths', words }];
    });
}

/** Refuses any judgement from the data role. From any other sender that is not a person, it says which events to mark. */
export async function checkJudgement(
  sql: store.Sql,
  reading: Reading,
  sender: Sender | undefined,
  load: Load,
): Promise<Judged> {
  const automated = new Map<number, store.Automated>();
  if (!sender || !isAutomated(sender)) return { reading, automated };
  const { events, eventRows } = reading;
  const methodologyChangeIn = await methodologyChanges(sql, events, load);

  if (sender.role === 'data') {
    const scheduleChangeIn = await scheduleChanges(sql, events, load);
    const problems = events.flatMap((event, at) =>
      [...methodologyChangeIn(event), ...scheduleChangeIn(event), ...judgementsIn(event)].map(
        ({ field, words }): Problem => ({
          severity: 'error',
          code: 'judgement-refused',
          row: eventRows?.[at],
          column: field,
          message: `${words} is a judgement, and ${sender.name} has the data role, which may send only facts. Leave it out, or have an analyst send it`,
        }),
      ),
    );
    if (problems.length > 0) return { reading: refuse(reading, problems), automated };
  }

  // Once a program has changed a methodology, repeating the new one does not make it a person's choice.
  const ids = events.flatMap((event) => namedIn(event)?.subjectId ?? []);
  const marks = ids.length > 0 ? await store.loadAutomated(sql, [], ids) : [];
  const changed = new Set(marks.map(({ methodologyOf }) => methodologyOf));
  events.forEach((event, at) => {
    const named = namedIn(event);
    const choice = methodologyChangeIn(event).map(({ words }) => words);
    if (choice.length === 0 && named && changed.has(named.subjectId))
      choice.push(`the methodology ${named.methodology}`);
    const words = [...new Set([...choice, ...judgementsIn(event).map((judgement) => judgement.words)])];
    const methodologyOf = named && choice.length > 0 ? named.subjectId : null;
    if (words.length > 0) automated.set(at, { sender: sender.name, judgement: listOf(words), methodologyOf });
  });
  return { reading, automated };
}
