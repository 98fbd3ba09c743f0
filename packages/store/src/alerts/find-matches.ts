import type { Sql } from '../database/database.ts';

export interface ProposedMatchRow {
  /** Those of the alert with the worst news. */
  readonly details: unknown;
  readonly subjects: { subjectId: string; name: string | null; share: number | null }[];
  readonly total: number;
}

/** One row for each pair of names. An alert that was resolved by hand still counts, since nobody has decided on it. */
export const findProposedMatches = (sql: Sql, { limit, offset }: { limit: number | null; offset: number }) =>
  sql.query<ProposedMatchRow>(
    `SELECT (array_agg(a.details ORDER BY a.gravity DESC, a.id))[1] AS details,
       jsonb_agg(jsonb_build_object('subjectId', s.id, 'name', s.name, 'share', a.details->'share')
         ORDER BY a.details->'share' DESC NULLS LAST, s.id) AS subjects,
       count(*) OVER ()::int AS total
     FROM alerts a JOIN subjects s ON s.id = a.subject_id
     WHERE a.kind = 'data-quality' AND a.holding LIKE '%possible-match:%' AND a.details->>'trigger' = 'possible-match'
     GROUP BY a.details->'held', a.details->'rated'
     ORDER BY max(a.gravity) DESC, min(a.id) LIMIT $1 OFFSET $2`,
    [limit, offset],
  );
