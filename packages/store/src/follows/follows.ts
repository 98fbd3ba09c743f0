import type { IsoDate } from '@notchwatch/events';
import type { Sql } from '../database/database.ts';
import { plain, type Plain } from '../database/rows.ts';
import { notRetracted } from '../events/retracted.ts';
import { behind } from '../subjects/behind.ts';
import { IN_PERIOD, OF_SERIES, WANTED, type NewFiling } from './filings.ts';

export interface NewFollow {
  readonly id: string;
  readonly cik: string;
  readonly seriesId: string | null;
  readonly filer: string | null;
  readonly since: IsoDate;
  readonly methodology: string | null;
  readonly dealId: string | null;
}

export interface RefusedFiling extends NewFiling {
  readonly error: string;
  readonly subjectIds: string[];
  /** A later periodic report on the same subjects has been loaded. */
  readonly superseded: boolean;
}

export interface Follow extends NewFollow {
  readonly followedBy: string;
  readonly followedAt: Date;
  readonly checkedAt: Date | null;
  /** Its list, or one of its filings, has yet to be tried. */
  readonly untried: boolean;
  readonly failingSince: Date | null;
  /** The latest failure. */
  readonly failedAt: Date | null;
  readonly error: string | null;
  readonly listed: number;
  readonly toFetch: number;
  readonly loaded: number;
  readonly latestFiledOn: IsoDate | null;
  readonly subjects: { readonly id: string; readonly name: string | null }[];
  /** The rescoring or alerts of one of its subjects have yet to catch up. */
  readonly behind: boolean;
  /** The subjects that report on Form N-PORT, and not on N-MFP. */
  readonly quarterly: string[];
  readonly refused: RefusedFiling[];
}
type Times = 'checkedAt' | 'failingSince' | 'failedAt';
export type FollowRow = Plain<Omit<Follow, Times>> & Readonly<Record<Times, string | null>>;

const SUPERSEDED = `form NOT LIKE 'N-CR%' AND EXISTS (
  SELECT FROM edgar_filings later WHERE later.cik = f.cik AND later.state = 'loaded' AND later.form NOT LIKE 'N-CR%'
    AND later.subject_ids @> f.subject_ids AND (later.filed_on, later.accession) > (f.filed_on, f.accession))`;

const SUBJECTS = `SELECT subject_id, (array_agg(form ORDER BY filed_on DESC) FILTER (WHERE form NOT LIKE 'N-CR%'))[1] AS form
  FROM edgar_filings f, unnest(subject_ids) AS subject_id
  WHERE ${WANTED} AND subject_id = coalesce(w.series_id, subject_id) GROUP BY subject_id`;

/** Every follow, with how far it has got. */
export async function findFollows(sql: Sql): Promise<FollowRow[]> {
  const rows = await sql.query<Follow>(
    `SELECT id, cik, series_id AS "seriesId", filer, since, methodology, deal_id AS "dealId", followed_by AS "followedBy",
            followed_at AS "followedAt", checked_at AS "checkedAt", tried_at IS NULL OR own.untried AS untried,
            least(failing_since, own.failing) AS "failingSince", coalesce(error, own.cause) AS error,
            greatest(CASE WHEN error IS NOT NULL THEN tried_at END, own.failed) AS "failedAt",
            listed, "toFetch", loaded, "latestFiledOn", refused, subjects, behind, quarterly
     FROM follows w,
       LATERAL (
         SELECT count(*)::int AS listed, count(*) FILTER (WHERE owed AND state = 'listed')::int AS "toFetch",
                count(*) FILTER (WHERE wanted AND state = 'loaded')::int AS loaded,
                max(filed_on) FILTER (WHERE wanted AND state = 'loaded') AS "latestFiledOn",
                coalesce(bool_or(owed AND f.tried_at IS NULL), false) AS untried,
                min(f.failing_since) FILTER (WHERE owed) AS failing, max(f.tried_at) FILTER (WHERE owed) AS failed,
                (array_agg(f.error ORDER BY failures DESC, accession) FILTER (WHERE owed AND f.error IS NOT NULL))[1] AS cause,
                coalesce(json_agg(json_build_object('cik', f.cik, 'accession', accession, 'form', form, 'filedOn', filed_on,
                  'url', url, 'error', f.error, 'subjectIds', subject_ids, 'superseded', ${SUPERSEDED}) ORDER BY filed_on, accession)
                  FILTER (WHERE wanted AND state = 'refused'), '[]') AS refused
         FROM edgar_filings f,
              LATERAL (SELECT ${OF_SERIES} AS wanted, ${OF_SERIES} AND state IN ('listed', 'fetched') AS owed) AS marks
         WHERE ${IN_PERIOD}) AS own,
       LATERAL (
         SELECT coalesce(json_agg(json_build_object('id', subject_id, 'name', s.name) ORDER BY subject_id), '[]') AS subjects,
                coalesce(bool_or(${behind()}), false) AS behind,
                coalesce(array_agg(subject_id) FILTER (WHERE form LIKE 'NPORT%'), '{}') AS quarterly
         FROM (${SUBJECTS}) AS named LEFT JOIN subjects s ON s.id = subject_id) AS about
     ORDER BY id`,
  );
  return rows.map((row) => plain(row) as FollowRow);
}

/** SQL: the loaded amendment `f` is on record at the rank of its signature date, and not of its filing date. */
const RANKED_BY_SIGNATURE = `f.form LIKE '%/A' AND (
  SELECT max(revision) < replace(f.filed_on, '-', '')::int FROM events
  WHERE subject_id = ANY (f.subject_ids) AND type = 'holdings.reported' AND source LIKE '%' || f.accession || '.txt'
    AND ${notRetracted()})`;

/** Following again asks for a check now, and for another try at whatever failed, was refused or is ranked too low. */
export async function saveFollow(sql: Sql, follow: NewFollow, actor: string, now: Date): Promise<void> {
  const { id, cik, seriesId, filer, since, methodology, dealId } = follow;
  await sql.query(
    `INSERT INTO follows AS own (id, cik, series_id, filer, since, methodology, deal_id, followed_by, followed_at)
     VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)
     ON CONFLICT (id) DO UPDATE SET cik = $2, filer = $4, since = least(own.since, $5), tried_at = NULL,
       checked_at = CASE WHEN own.cik = $2 AND own.since <= $5 THEN own.checked_at END`,
    [id, cik, seriesId, filer, since, methodology, dealId, actor, now],
  );
  await sql.query(
    `UPDATE edgar_filings f SET tried_at = NULL, error = CASE WHEN state <> 'refused' THEN f.error END,
       state = CASE WHEN state IN ('refused', 'loaded') THEN 'listed' ELSE state END
     FROM follows w WHERE w.id = $1 AND ${WANTED} AND (state <> 'loaded' OR ${RANKED_BY_SIGNATURE})`,
    [id],
  );
}

/** The record of what was loaded stays, so that following again loads nothing twice. */
export async function deleteFollow(sql: Sql, id: string): Promise<void> {
  await sql.query('DELETE FROM follows WHERE id = $1', [id]);
  await sql.query(
    `DELETE FROM edgar_filings f WHERE state <> 'loaded' AND NOT EXISTS (SELECT FROM follows w WHERE ${IN_PERIOD})`,
  );
}

export interface DueFiler {
  readonly cik: string;
  readonly follows: Pick<NewFollow, 'id' | 'since'>[];
  /** The earliest day from which filings may not be known yet. */
  readonly from: IsoDate;
}

/** The filers whose lists were last asked for by `triedBy`. Those that are failing go last. */
export const dueFilers = (sql: Sql, triedBy: Date): Promise<DueFiler[]> =>
  sql.query(
    `SELECT cik, json_agg(json_build_object('id', id, 'since', since)) AS follows,
            min(coalesce(to_char(checked_at AT TIME ZONE 'UTC', 'YYYY-MM-DD'), since)) AS from
     FROM follows GROUP BY cik HAVING bool_or(tried_at IS NULL OR tried_at <= $1)
     ORDER BY bool_or(error IS NOT NULL), min(checked_at), cik`,
    [triedBy],
  );

/** Records that the follows' list was read, or why it was not. One that has since been taken further back stays due. */
export async function noteChecked(sql: Sql, { follows }: DueFiler, now: Date, error?: string): Promise<void> {
  await sql.query(
    `UPDATE follows SET tried_at = $2, error = $3,
       checked_at = CASE WHEN $3::text IS NULL THEN $2 ELSE checked_at END,
       failing_since = CASE WHEN $3::text IS NOT NULL THEN coalesce(failing_since, $2) END
     WHERE (id, since) IN (SELECT * FROM json_to_recordset($1::json) AS given (id text, since text))`,
    [JSON.stringify(follows), now, error],
  );
}

/** The subject that a trust was followed as, if one was named. */
export async function dealOf(sql: Sql, cik: string): Promise<string | undefined> {
  const [row] = await sql.query<{ id: string | null }>('SELECT deal_id AS id FROM follows WHERE id = $1', [
    cik,
  ]);
  return row?.id ?? undefined;
}
