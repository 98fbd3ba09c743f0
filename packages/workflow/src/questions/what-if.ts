import {
  describeProblem,
  methodologyKey,
  nameKey,
  parseEvent,
  subjectIdOf,
  traitsOf,
  type DomainEvent,
} from '@notchwatch/events';
import {
  familyHead,
  GIVEN_EVENTS,
  leadsOfScenario,
  reachOf,
  supposing,
  Unanswerable,
  wordsFor,
  type Scenario,
  type Step,
} from '@notchwatch/analysis';
import { checkEvent, METHODOLOGIES } from '@notchwatch/methodologies';
import { found } from '@notchwatch/runtime';
import { loadShared, subjectsReached, type Sql, type SubjectHeading } from '@notchwatch/store';
import type { z } from 'zod';
import { forEachSubject, inSlice, type Book, type Slice } from './records.ts';
import type { whatIfBody, WhatIfJson } from './schemas.ts';

const MOST_IN_DETAIL = 100;
const PROBLEMS_NAMED = 10;

/** Events are held to the checks that ingestion makes. */
function eventsIn(inputs: readonly unknown[]): DomainEvent[] {
  const events: DomainEvent[] = [];
  const refusals = inputs.flatMap((input, index) => {
    const parsed = parseEvent(input);
    if ('event' in parsed) events.push(parsed.event);
    const problems =
      'event' in parsed
        ? checkEvent(parsed.event).map(describeProblem)
        : parsed.problems.map(describeProblem);
    if ('event' in parsed && traitsOf(parsed.event.type).action)
      problems.push(
        'a rating action changes no outcome; to move a rating that others hold, give a rating.changed',
      );
    return problems.map((problem) => `Event ${index + 1}: ${problem}.`);
  });
  if (refusals.length > 0) throw new Unanswerable(refusals.slice(0, PROBLEMS_NAMED).join(' '));
  return events;
}

/** A family may be named by any member, which not every subject that holds the family knows of. */
async function byFamilyHead(sql: Sql, step: Step): Promise<Step> {
  if (step.kind !== 'downgrade' || step.scope !== 'family') return step;
  return { ...step, name: familyHead(step.name, (await loadShared(sql, [nameKey(step.name)])).events) };
}

/** Those exposed, by the same dependencies that a real event would mark stale, and any that the events bring in. */
async function subjectsFor(
  sql: Sql,
  scenario: Scenario,
  only: string | undefined,
): Promise<SubjectHeading[]> {
  const { subjectIds, keys, kinds } = reachOf(scenario);
  const methodologies = METHODOLOGIES.filter(({ subjectKind }) => kinds.has(subjectKind)).map(({ id }) => id);
  const named = only ? [only] : subjectIds;
  const stored = await subjectsReached(
    sql,
    only ? { subjectIds: named } : { subjectIds, keys, methodologies },
  );
  const brought = new Set(scenario.events.map(subjectIdOf));
  const absent = [...new Set(named)].filter((id) => !stored.some(({ subjectId }) => subjectId === id));
  return [
    ...stored,
    ...absent.map((id) => ({ subjectId: found(brought.has(id) ? id : null, `subject ${id}`), name: null })),
  ];
}

export async function whatIf(
  { sql, today, count }: Book,
  question: z.infer<typeof whatIfBody> & { readonly slice?: Slice },
): Promise<WhatIfJson> {
  const { subjectId, detail } = question;
  if (question.steps.some((step) => step.kind === 'trade' && !(step.subjectId ?? subjectId)))
    throw new Unanswerable('A trade needs the fund that makes it.');
  const steps: Step[] = [];
  for (const step of question.steps) steps.push(await byFamilyHead(sql, step));
  const scenario = { events: eventsIn(question.events), steps };
  const subjects = await subjectsFor(sql, scenario, subjectId);
  if (detail && subjects.length > MOST_IN_DETAIL)
    throw new Unanswerable(
      `Detail is given for at most ${MOST_IN_DETAIL} subjects, and this may reach ${subjects.length}.`,
    );

  const date = scenario.events.reduce(
    (latest, { effectiveDate }) => (effectiveDate > latest ? effectiveDate : latest),
    today,
  );
  const adopted = scenario.events.flatMap(({ data }) =>
    'methodology' in data && data.methodology ? methodologyKey(data.methodology) : [],
  );
  const leads = [...leadsOfScenario(scenario), ...adopted];
  const { answers, failures } = await forEachSubject(
    { sql, count },
    inSlice(subjects, question.slice),
    { date, leads },
    (record) => {
      const hypothesis = supposing(record, scenario, date, detail);
      return hypothesis && { ...hypothesis, name: record.name };
    },
  );

  const causes = [
    ...(scenario.events.length > 0 ? [{ cause: GIVEN_EVENTS, words: 'the events given' }] : []),
    ...steps.map((step, index) => ({ cause: `step ${index + 1}`, words: wordsFor(step) })),
  ];
  return {
    date,
    subjects: answers.map(({ whatIf: result, name }) => ({ ...result, name })),
    causes: causes.map((cause) => ({
      ...cause,
      reached: answers.filter(({ reached }) => reached.includes(cause.cause)).length,
    })),
    failures,
  };
}
