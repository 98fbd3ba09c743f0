import type { Key } from '@notchwatch/events';
import type { Sql } from '../database/database.ts';
import { subjectsLookingUp } from '../events/file-shared.ts';

export interface SubjectHeading {
  readonly subjectId: string;
  readonly name: string | null;
}

export interface Reach {
  readonly subjectIds?: readonly string[];
  readonly keys?: readonly Key[];
  readonly methodologies?: readonly string[];
  /** All subjects, with those that have left the book, for a question about the past. */
  readonly everyOnRecord?: boolean;
}

/** Keys that only past reports use do not count. */
const AFTER_EVERY_REPORT = '9999-12-31';

/**
 * The subjects that are named, that look one of the keys up, or that are under one of the methodologies; with no
 * `reach`, all of them. One with facts still to be scored may have keys that are not on record yet, so it counts too.
 * An archived one counts only if it is named.
 */
export async function subjectsReached(sql: Sql, reach?: Reach): Promise<SubjectHeading[]> {
  const { subjectIds = [], keys = [], methodologies = [] } = reach ?? {};
  const exposed = await subjectsLookingUp(
    sql,
    keys.map((key) => ({ key, date: AFTER_EVERY_REPORT, urgent: false })),
  );
  const ids = [...subjectIds, ...exposed.map(({ subjectId }) => subjectId)];
  return sql.query(
    `SELECT id AS "subjectId", name FROM subjects
     WHERE $5 OR id = ANY ($6::text[]) OR (archived_on IS NULL AND (
       ($1 AND NOT retracted) OR id = ANY ($2::text[]) OR methodology = ANY ($3::text[])
       OR ($4 AND (stale_since IS NOT NULL OR wake_on IS NOT NULL))))
     ORDER BY id`,
    [
      !reach,
      ids,
      methodologies,
      keys.length + methodologies.length > 0,
      reach?.everyOnRecord ?? false,
      subjectIds,
    ],
  );
}
