import type { IsoDate } from '@notchwatch/events';
import type { Naming } from '@notchwatch/methodologies';
import type { Sql } from '../database/database.ts';
import { unscored } from '../subjects/behind.ts';

/** A judgement that no person sent. */
export interface Automated {
  readonly sender: string;
  /** In words. */
  readonly judgement: string;
  /** The subject, if the judgement is the choice of its methodology. */
  readonly methodologyOf: string | null;
}

export interface AutomatedMark extends Automated {
  readonly sequence: number;
  readonly effectiveDate: IsoDate;
  /** The file or message that it came in. */
  readonly source: string;
}

/** `automated` is keyed by the events' places among the outcomes. A repeat stays its first sender's. */
export async function markAutomated(
  sql: Sql,
  automated: ReadonlyMap<number, Automated>,
  outcomes: readonly { readonly id: string; readonly stored: boolean }[],
): Promise<void> {
  const rows = [...automated].flatMap(([at, mark]) =>
    outcomes[at]?.stored ? [{ id: outcomes[at].id, ...mark }] : [],
  );
  if (rows.length === 0) return;
  await sql.query(
    `INSERT INTO automated_judgements (event_sequence, sender, judgement, methodology_of)
     SELECT sequence, given.sender, judgement, "methodologyOf"
     FROM json_to_recordset($1::json) AS given (id text, sender text, judgement text, "methodologyOf" text) JOIN events USING (id)
     ON CONFLICT DO NOTHING`,
    [JSON.stringify(rows)],
  );
}

/** The marks on some events, and on any choice of these subjects' methodologies, in order of arrival. */
export const loadAutomated = (
  sql: Sql,
  sequences: readonly number[],
  subjectIds: readonly string[],
): Promise<AutomatedMark[]> =>
  sql.query(
    `SELECT sequence::float8 AS sequence, mark.sender, judgement, methodology_of AS "methodologyOf",
            effective_date AS "effectiveDate", source
     FROM automated_judgements mark JOIN events ON sequence = event_sequence
     WHERE event_sequence = ANY ($1::bigint[]) OR methodology_of = ANY ($2::text[]) ORDER BY event_sequence`,
    [sequences, subjectIds],
  );

/** The methodology of each subject that has no facts waiting, now or for a later date. */
export async function settledMethodologies(
  sql: Sql,
  subjectIds: readonly string[],
): Promise<Map<string, string>> {
  const rows = await sql.query<{ id: string; methodology: string }>(
    `SELECT id, methodology FROM subjects
     WHERE id = ANY ($1::text[]) AND methodology IS NOT NULL AND wake_on IS NULL AND failure IS NULL AND NOT ${unscored()}`,
    [subjectIds],
  );
  return new Map(rows.map(({ id, methodology }) => [id, methodology]));
}

/**
 * The events that name these subjects' methodologies, other than one load's. Reading a report's field means parsing it,
 * so that is done only for a subject with no registration in force.
 */
export const loadNamings = (
  sql: Sql,
  subjectIds: readonly string[],
  {
    today,
    exceptTrace = '',
    exceptEvents = [],
  }: { today: IsoDate; exceptTrace?: string; exceptEvents?: readonly number[] },
): Promise<(Naming & { readonly subjectId: string })[]> =>
  sql.query(
    `WITH own AS MATERIALIZED (
       SELECT sequence, subject_id, type, effective_date, revision, data,
              bool_or(type = 'subject.registered' AND effective_date <= $2 AND sequence <> ALL ($4::bigint[]))
                OVER (PARTITION BY subject_id) AS registered
       FROM events WHERE subject_id = ANY ($1::text[]) AND trace_id <> $3)
     SELECT sequence::float8 AS sequence, subject_id AS "subjectId", type, effective_date AS "effectiveDate", revision,
            json_build_object('methodology', data -> 'methodology') AS data
     FROM own WHERE type = 'subject.registered' OR NOT registered`,
    [subjectIds, today, exceptTrace, exceptEvents],
  );
