import { byEffect, digest, namingKey, type IsoDate, type Key, type RecordedEvent } from '@notchwatch/events';
import { followPrints, newsOf, type FundPrint } from '@notchwatch/methodologies';
import type { Sql } from '../database/database.ts';
import { loadHeadings } from '../mending/merges.ts';

/** What was printed for one naming on one date. */
export interface PrintDay {
  readonly naming: Key;
  readonly date: IsoDate;
}

interface Row extends PrintDay {
  readonly news: string;
  readonly report: number;
}

const idOf = ({ naming, date, news, report }: Row): string => [naming, date, news, report].join();

/** The subject's reports that count, from a date on and oldest first. An amended one has been replaced. */
async function reportsFrom(sql: Sql, subjectId: string, from: IsoDate): Promise<number[]> {
  const headings = (await loadHeadings(sql, [subjectId]))[0]?.headings ?? [];
  return headings
    .filter(({ type, effectiveDate }) => type === 'holdings.reported' && effectiveDate >= from)
    .sort(byEffect)
    .filter(({ effectiveDate }, at, all) => effectiveDate !== all[at + 1]?.effectiveDate)
    .map(({ sequence }) => sequence);
}

/** Stores one report's prints, and tells of each whether an earlier report of any fund has the same. */
function insertPrints(sql: Sql, subjectId: string, report: number, prints: readonly FundPrint[]) {
  const rows = prints.map((body) => ({
    date: body.date,
    naming: namingKey(body.obligor),
    series: digest(body.series),
    news: newsOf(body.print),
    body,
  }));
  return sql.query<Row & { isKnown: boolean }>(
    `INSERT INTO fund_prints AS p (subject_id, report, date, naming, series, news, body)
     SELECT $1, $2, * FROM json_to_recordset($3::json) AS given (date text, naming text, series text, news text, body json)
     RETURNING naming, date, news, report::float8 AS report, EXISTS (
       SELECT FROM fund_prints o WHERE (o.naming, o.date, o.news) = (p.naming, p.date, p.news) AND o.report < p.report OFFSET 0) AS "isKnown"`,
    [subjectId, report, JSON.stringify(rows)],
  );
}

/**
 * Makes a fund's prints from a date on those of its reports, and returns the days whose pooled prints may have changed.
 * A print that another fund has made already changes none, so the work does not grow with the number of funds.
 */
export async function refreshPrints(sql: Sql, subjectId: string, from: IsoDate): Promise<PrintDay[]> {
  const removed = await sql.query<Row>(
    'DELETE FROM fund_prints WHERE subject_id = $1 AND date >= $2 RETURNING naming, date, news, report::float8 AS report',
    [subjectId, from],
  );
  const earlier = await sql.query<{ body: FundPrint }>(
    'SELECT DISTINCT ON (series) body FROM fund_prints WHERE subject_id = $1 ORDER BY series, date DESC',
    [subjectId],
  );
  const printsOf = followPrints(
    subjectId,
    earlier.map(({ body }) => body),
  );
  const gone = new Map(removed.map((row) => [idOf(row), row]));
  const added: PrintDay[] = [];
  for (const sequence of await reportsFrom(sql, subjectId, from)) {
    const [report] = await sql.query<RecordedEvent<'holdings.reported'> & { source: string }>(
      'SELECT effective_date AS "effectiveDate", data, source FROM events WHERE sequence = $1',
      [sequence],
    );
    const prints = report ? printsOf(report, report.source) : [];
    for (const row of prints.length > 0 ? await insertPrints(sql, subjectId, sequence, prints) : [])
      if (!row.isKnown) added.push(row);
      else gone.delete(idOf(row));
  }
  return [...gone.values(), ...added];
}

/** Empties the table, and returns the days that it held. */
export const forgetPrints = (sql: Sql): Promise<PrintDay[]> =>
  sql.query(
    'WITH gone AS (DELETE FROM fund_prints RETURNING naming, date) SELECT DISTINCT naming, date FROM gone',
  );

/** For these days, the first print on record of each thing that was said. */
export const firstPrints = (
  sql: Sql,
  days: readonly PrintDay[],
): Promise<(PrintDay & { body: FundPrint })[]> =>
  sql.query(
    `SELECT naming, date, body FROM json_to_recordset($1::json) AS day (naming text, date text),
       LATERAL (SELECT DISTINCT ON (news) report, news, body FROM fund_prints p
                WHERE (p.naming, p.date) = (day.naming, day.date) ORDER BY news, report) AS first
     ORDER BY report, news`,
    [JSON.stringify(days, ['naming', 'date'])],
  );
