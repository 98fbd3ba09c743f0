import type { IsoDate } from '@notchwatch/events';
import type { Sql } from '../database/database.ts';

export interface FilingKey {
  readonly cik: string;
  readonly accession: string;
}

export interface NewFiling extends FilingKey {
  readonly form: string;
  readonly filedOn: IsoDate;
  readonly url: string;
}

/** A filing that some follow is owed, with what that follow says about loading it. */
export interface OwedFiling extends NewFiling {
  readonly state: 'listed' | 'fetched';
  readonly backHistory: boolean;
  readonly subjectIds: string[];
  readonly failingSince: Date | null;
  readonly methodology: string | null;
}

/** SQL: the filing `f` is in the period of the follow `w`, and then also may be of its series. Where its header names none, loading it tells. */
export const IN_PERIOD = 'f.cik = w.cik AND f.filed_on >= w.since';
export const OF_SERIES = `(w.series_id IS NULL OR w.series_id = ANY (f.series_ids)
  OR f.series_ids = '{}' AND (f.state <> 'loaded' OR w.series_id = ANY (f.subject_ids)))`;
export const WANTED = `${IN_PERIOD} AND ${OF_SERIES}`;

/** Keeps those that a follow wants and that are not known yet. */
export async function addFilings(sql: Sql, filings: readonly NewFiling[]): Promise<void> {
  await sql.query(
    `INSERT INTO edgar_filings (cik, accession, form, filed_on, url, back_history)
     SELECT f.cik, accession, form, filed_on, url, bool_and(w.checked_at IS NULL)
     FROM json_to_recordset($1::json) AS given (cik text, accession text, form text, "filedOn" text, url text),
          LATERAL (SELECT given.cik, "filedOn" AS filed_on) AS f, follows w
     WHERE ${IN_PERIOD} GROUP BY 1, 2, 3, 4, 5 ON CONFLICT DO NOTHING`,
    [JSON.stringify(filings)],
  );
}

/** Latest first, so that an outage leaves out the oldest. Those that have failed go last, and only if they did by `retryFrom`. */
export const owedFilings = (sql: Sql, retryFrom: Date): Promise<OwedFiling[]> =>
  sql.query(
    `SELECT f.cik, accession, form, filed_on AS "filedOn", url, state, back_history AS "backHistory", subject_ids AS "subjectIds",
            f.failing_since AS "failingSince",
            coalesce(min(methodology) FILTER (WHERE series_id = ANY (series_ids)), min(methodology)) AS methodology
     FROM edgar_filings f JOIN follows w ON ${WANTED}
     WHERE state IN ('listed', 'fetched') AND (f.tried_at IS NULL OR f.tried_at <= $1)
     GROUP BY f.cik, accession ORDER BY failures, filed_on DESC, accession DESC`,
    [retryFrom],
  );

const THIS = 'cik = $1 AND accession = $2';
const NOT_FAILING = 'tried_at = NULL, failures = 0, failing_since = NULL, error = NULL';

/** Records what a filing's header says that it is about, and returns whether any follow still wants it. */
export async function noteHeader(
  sql: Sql,
  { cik, accession }: FilingKey,
  { seriesIds, subjectIds }: Readonly<Record<'seriesIds' | 'subjectIds', readonly string[]>>,
): Promise<boolean> {
  const [row] = await sql.query<{ wanted: boolean }>(
    `UPDATE edgar_filings f SET series_ids = $3, subject_ids = $4 WHERE ${THIS}
     RETURNING EXISTS (SELECT FROM follows w WHERE ${WANTED}) AS wanted`,
    [cik, accession, seriesIds, subjectIds],
  );
  return row?.wanted ?? false;
}

export async function saveFetched(sql: Sql, { cik, accession }: FilingKey, gzipped: Buffer): Promise<void> {
  await sql.query(`UPDATE edgar_filings SET state = 'fetched', document = $3, ${NOT_FAILING} WHERE ${THIS}`, [
    cik,
    accession,
    gzipped,
  ]);
}

export async function loadFetched(sql: Sql, { cik, accession }: FilingKey): Promise<Buffer | undefined> {
  const [row] = await sql.query<{ document: Buffer | null }>(
    `SELECT document FROM edgar_filings WHERE ${THIS}`,
    [cik, accession],
  );
  return row?.document ?? undefined;
}

export async function markLoaded(
  sql: Sql,
  { cik, accession }: FilingKey,
  subjectIds: readonly string[],
): Promise<void> {
  await sql.query(
    `UPDATE edgar_filings SET state = 'loaded', subject_ids = $3, document = NULL, ${NOT_FAILING} WHERE ${THIS}`,
    [cik, accession, subjectIds],
  );
}

export async function markRefused(sql: Sql, { cik, accession }: FilingKey, reason: string): Promise<void> {
  await sql.query(
    `UPDATE edgar_filings SET state = 'refused', error = $3, document = NULL, tried_at = NULL, failing_since = NULL WHERE ${THIS}`,
    [cik, accession, reason],
  );
}

/** It will be tried again. `asked` is false if a back-off kept it from being asked for at all. */
export async function noteFilingFailed(
  sql: Sql,
  { cik, accession }: FilingKey,
  { error, asked, now }: { readonly error: string; readonly asked: boolean; readonly now: Date },
): Promise<void> {
  await sql.query(
    `UPDATE edgar_filings SET error = $3, tried_at = $4, failing_since = coalesce(failing_since, $4), failures = failures + $5
     WHERE ${THIS}`,
    [cik, accession, error, now, Number(asked)],
  );
}
