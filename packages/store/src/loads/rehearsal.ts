import type { DomainEvent } from '@notchwatch/events';
import type { Sql } from '../database/database.ts';
import { headingsOf } from '../events/own-facts.ts';
import { asMended } from '../mending/merges.ts';
import type { Rescore, StaleSubject } from '../subjects/rescores.ts';
import type { Mark } from '../subjects/staleness.ts';

/** A rescore that is not saved, with the rating changes that it would pass on to the subject's holders. */
export interface Rehearsed extends Rescore {
  readonly passedOn: readonly DomainEvent[];
}

/** Rescores subjects on the events that a transaction sees, a few at a time, and writes nothing. Give each subject one mark. */
export type Rehearse = (sql: Sql, marks: readonly Mark[]) => AsyncIterable<Rehearsed[]>;

/** Subjects as `loadStale` would give them had they been marked, with no row written or locked. */
export async function asIfStale(sql: Sql, marks: readonly Mark[]): Promise<StaleSubject[]> {
  const rows = await sql.query<StaleSubject>(
    `SELECT mark.id AS "subjectId", 1 AS "staleVersion", 0 AS "assessedVersion", least(stale_from, since) AS "staleFrom",
            NULL AS "traceId", coalesce(history, '[]') AS history, assessment_id AS "assessmentId", name, methodology,
            methodology_version AS "methodologyVersion", wake_on AS "wakeOn", NULL AS "staleSince", NULL AS "lookupsDigest",
            ${headingsOf('mark.id')} AS headings, '0' AS filings
     FROM unnest($1::text[], $2::text[]) AS mark (id, since) LEFT JOIN subjects USING (id) ORDER BY mark.id`,
    [marks.map(({ subjectId }) => subjectId), marks.map(({ from }) => from)],
  );
  return asMended(sql, rows);
}

export async function subjectsInBook(sql: Sql, ids: readonly string[]): Promise<Set<string>> {
  const rows = await sql.query<{ id: string }>(
    'SELECT id FROM subjects WHERE id = ANY ($1::text[]) AND NOT retracted',
    [ids],
  );
  return new Set(rows.map(({ id }) => id));
}
