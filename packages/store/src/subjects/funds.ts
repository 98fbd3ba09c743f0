import type { Allocation, FundExposures, HistoryPoint } from '@notchwatch/analysis';
import { METHODOLOGIES, type Assessment } from '@notchwatch/methodologies';
import { loadRecordedAssessments } from '../assessments/assessments.ts';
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

type Holdings = Pick<FundFigures, 'id' | 'currency' | 'allocations'>;

/** Of each report, only these sums leave the database. */
const holdingsBehind = (sql: Sql, assessmentIds: readonly string[]): Promise<Holdings[]> =>
  sql.query(
    `SELECT a.id::text, report.currency,
            (SELECT coalesce(json_agg(allocation), '[]') FROM (
               SELECT "instrumentType" AS type, sum("marketValue") AS value,
                      coalesce(collateral <> '[]' AND NOT collateral @> '[{"type": "other"}]', false) AS "isSecuredByGovernment"
               FROM json_to_recordset(report.holdings) AS h ("instrumentType" text, "marketValue" float8, collateral jsonb)
               WHERE "marketValue" > 0 GROUP BY 1, 3) AS allocation) AS allocations
     FROM assessments a,
          json_to_record((SELECT data FROM events WHERE sequence = ANY (a.inputs) AND type = 'holdings.reported'
                          ORDER BY effective_date DESC LIMIT 1)) AS report (currency text, holdings json)
     WHERE a.id = ANY ($1::bigint[])`,
    [assessmentIds],
  );

export async function loadFundFigures(sql: Sql, assessmentIds: readonly string[]): Promise<FundFigures[]> {
  const holdings = new Map((await holdingsBehind(sql, assessmentIds)).map((one) => [one.id, one]));
  return (await loadRecordedAssessments(sql, assessmentIds)).flatMap(({ id, assessment }) => {
    const { asOf, status, outcome, metrics } = assessment;
    const exposures = assessment.exposures.map(
      ({ key, name, lei, family, country, role, amount, share }) => ({
        key,
        name,
        lei,
        family,
        country,
        role,
        amount,
        share,
      }),
    );
    const held = holdings.get(id);
    return held ? [{ ...held, asOf, status, outcome, metrics, exposures }] : [];
  });
}
