import type { Sql } from '../database/database.ts';

export interface RatingAndOutcome {
  readonly methodology: string;
  readonly rating: string;
  readonly outcome: string | null;
  readonly recommendedRating: string | null;
}

/**
 * Each rating in force on an outstanding tranche, or on a subject that has not closed. While rescoring fails, the outcome
 * on record is from older facts, and counts as none.
 */
const RATINGS = `
  SELECT s.id AS "subjectId", s.name AS "subjectName", coalesce(s.methodology, '') AS methodology, s.owner, r."trancheId", r.rating,
         coalesce(r.monitor ->> 'direction', s.ratings -> 0 -> 'monitor' ->> CASE WHEN s.ratings -> 0 ->> 'trancheId' = '' THEN 'direction' END) AS monitor,
         CASE WHEN s.failure IS NOT NULL THEN NULL WHEN r."trancheId" = '' THEN s.outcome ELSE deal.outcomes ->> r."trancheId" END AS outcome,
         s.attention ->> 'recommendedRating' AS "recommendedRating"
  FROM subjects s
  LEFT JOIN LATERAL (
    SELECT point -> 'outcomes' AS outcomes
    FROM jsonb_array_elements(CASE WHEN s.ratings -> -1 ->> 'trancheId' <> '' THEN s.history END) AS point
    WHERE point ->> 'assessmentId' = s.assessment_id::text LIMIT 1) AS deal ON true,
  jsonb_to_recordset(s.ratings) AS r ("trancheId" text, rating text, monitor jsonb)
  WHERE NOT s.retracted AND s.merged_into IS NULL AND s.archived_on IS NULL AND s.status IS DISTINCT FROM 'closed' AND r.rating IS NOT NULL
    AND CASE WHEN r."trancheId" = '' OR deal.outcomes ? r."trancheId" THEN true ELSE NOT EXISTS (
      SELECT FROM assessments, json_array_elements(body -> 'tranches') AS tranche
      WHERE assessments.id = s.assessment_id AND tranche ->> 'trancheId' = r."trancheId" AND tranche ->> 'repaid' = 'true' OFFSET 0) END`;

export const countRatings = (sql: Sql) =>
  sql.query<RatingAndOutcome & { ratings: number; onMonitor: number }>(
    `SELECT methodology, rating, outcome, "recommendedRating", count(*)::int AS ratings, count(monitor)::int AS "onMonitor"
     FROM (${RATINGS}) AS rated GROUP BY 1, 2, 3, 4 ORDER BY 1`,
  );

type Rated = RatingAndOutcome &
  Record<'subjectId' | 'trancheId', string> &
  Record<'subjectName' | 'owner' | 'monitor', string | null>;

export const findRatings = (sql: Sql, methodology: string | undefined) =>
  sql.query<Rated>(
    `SELECT * FROM (${RATINGS}) AS rated WHERE $1::text IS NULL OR methodology = $1 ORDER BY "subjectId", "trancheId"`,
    [methodology],
  );

/** Archived ones too, or a transition matrix would count only the survivors. */
export const everRatedSubjects = (sql: Sql) =>
  sql.query<{ id: string; name: string | null; methodology: string | null }>(
    `SELECT id, name, methodology FROM subjects WHERE NOT retracted AND merged_into IS NULL AND ratings <> '[]' ORDER BY id`,
  );
