import type { Allocation, FundExposures, HistoryPoint } from '@notchwatch/analysis';
import { METHODOLOGIES, type Assessment } from '@notchwatch/methodologies';
import type { Sql } from '../database/database.ts';

const FUND_METHODOLOGIES = METHODOLOGIES.filter(({ subjectKind }) => subjectKind === 'fund').map(
  ({ id }) => id,
);

export interface FundInBook {
  readonly subjectId: string;
  readonly name: string | null;
  /** The one in force. */
  readonly assessmentId: string;
  readonly asOf: string;
  readonly history: Pick<HistoryPoint, 'date' | 'report' | 'status' | 'assessmentId'>[];
}

/** The funds under surveillance that have a report. */
export const fundsInBook = (sql: Sql): Promise<FundInBook[]> =>
  sql.query(
    `SELECT id AS "subjectId", name, assessment_id::text AS "assessmentId", as_of AS "asOf",
            (SELECT coalesce(json_agg(point), '[]') FROM jsonb_to_recordset(history)
               AS point (date text, report boolean, status text, "assessmentId" text)) AS history
     FROM subjects
     WHERE methodology = ANY ($1::text[]) AND as_of IS NOT NULL AND archived_on IS NULL AND merged_into IS NULL AND NOT retracted
     ORDER BY id`,
    [FUND_METHODOLOGIES],
  );

/** What the view across funds needs of one assessment, and of the report that it scored. */
export interface FundFigures extends Pick<Assessment, 'asOf' | 'status' | 'outcome' | 'metrics'> {
  readonly id: string;
  readonly currency: string | null;
  readonly allocations: Allocation[];
  readonly exposures: (FundExposures['exposures'][number] & { readonly share: number })[];
}

/** Each document is parsed once, and only these parts of it leave the database. */
export const loadFundFigures = (sql: Sql, assessmentIds: readonly string[]): Promise<FundFigures[]> =>
  sql.query(
    `SELECT a.id::text, as_of AS "asOf", status, outcome, parts.metrics, report.currency,
            (SELECT coalesce(json_strip_nulls(json_agg(e)), '[]') FROM json_to_recordset(parts.exposures)
               AS e (key text, name text, lei text, family text, country text, role text, amount float8, share float8)) AS exposures,
            (SELECT coalesce(json_agg(allocation), '[]') FROM (
               SELECT "instrumentType" AS type, sum("marketValue") AS value,
                      coalesce(collateral <> '[]' AND NOT collateral @> '[{"type": "other"}]', false) AS "isSecuredByGovernment"
               FROM json_to_recordset(report.holdings) AS h ("instrumentType" text, "marketValue" float8, collateral jsonb)
               WHERE "marketValue" > 0 GROUP BY 1, 3) AS allocation) AS allocations
     FROM assessments a, json_to_record(a.body) AS parts (metrics json, exposures json),
          json_to_record((SELECT data FROM events WHERE sequence = ANY (a.inputs) AND type = 'holdings.reported'
                          ORDER BY effective_date DESC LIMIT 1)) AS report (currency text, holdings json)
     WHERE a.id = ANY ($1::bigint[])`,
    [assessmentIds],
  );
