import type { IsoDate } from '@notchwatch/events';
import type { HistoryPoint } from '@notchwatch/analysis';
import type { AssignedRating } from '@notchwatch/surveillance';
import type { Database, Sql } from '../database/database.ts';
import { containing } from '../database/filters.ts';
import { plain, readPage, type Paging } from '../database/rows.ts';
import type { Prisma } from '../generated/client.ts';
import { STALE, UNALERTED } from './behind.ts';

export interface SubjectFilter extends Paging {
  readonly search?: string;
  readonly methodology?: string;
  readonly owner?: string;
  readonly listed?: keyof typeof LISTED;
  readonly sort?: keyof typeof ORDERS;
}

const LISTED = {
  current: { mergedInto: null, archivedOn: null },
  archived: { archivedOn: { not: null } },
  merged: { mergedInto: { not: null } },
  all: {},
} satisfies Record<string, Prisma.SubjectWhereInput>;

const ORDERS = {
  id: [{ id: 'asc' }],
  name: [{ name: 'asc' }, { id: 'asc' }],
  attention: [{ attentionRank: 'desc' }, { leastMargin: 'asc' }, { id: 'asc' }],
  headroom: [{ leastMargin: 'asc' }, { id: 'asc' }],
} satisfies Record<string, Prisma.SubjectOrderByWithRelationInput[]>;

export function findSubjects({ prisma: { subject } }: Database, filter: SubjectFilter) {
  const { search, methodology, owner, listed = 'current', sort = 'id' } = filter;
  const where = {
    ...LISTED[listed],
    retracted: false,
    methodology,
    owner,
    OR: search ? [{ id: containing(search) }, { name: containing(search) }] : undefined,
  };
  return readPage(subject, where, filter, (query) =>
    subject.findMany({ ...query, omit: { history: true }, orderBy: ORDERS[sort] }),
  );
}

export const findSubject = ({ prisma }: Database, id: string) =>
  prisma.subject.findUnique({ where: { id } }).then((row) => row && plain(row));

export const countSubjects = ({ prisma }: Database): Promise<number> =>
  prisma.subject.count({ where: { retracted: false } });

export const allSubjectIds = async (sql: Sql): Promise<string[]> =>
  (await sql.query<{ id: string }>('SELECT id FROM subjects ORDER BY id')).map(({ id }) => id);

interface SubjectSummary {
  readonly id: string;
  readonly name: string | null;
  readonly methodology: string | null;
  readonly assessmentId: string | null;
  readonly ratings: AssignedRating[];
}

/** By id. */
export async function subjectSummaries(
  sql: Sql,
  ids: readonly string[],
): Promise<Map<string, SubjectSummary>> {
  const rows = await sql.query<SubjectSummary>(
    'SELECT id, name, methodology, assessment_id AS "assessmentId", ratings FROM subjects WHERE id = ANY ($1::text[])',
    [ids],
  );
  return new Map(rows.map((row) => [row.id, row]));
}

export const subjectHistory = async (sql: Sql, id: string) =>
  (
    await sql.query<{ name: string | null; history: HistoryPoint[] }>(
      'SELECT name, history FROM subjects WHERE id = $1',
      [id],
    )
  )[0];

/** By subject. */
export async function openAlertCounts({ prisma }: Database, ids: string[]): Promise<Map<string, number>> {
  const where = { subjectId: { in: ids }, liveCondition: { not: null }, status: { not: 'resolved' } };
  const counts = await prisma.alert.groupBy({ by: 'subjectId', where, _count: true });
  return new Map(counts.map(({ subjectId, _count }) => [subjectId, _count]));
}

/** The outcome of each tranche in the assessment in force, by deal. */
export async function trancheOutcomes(sql: Sql, ids: readonly string[]) {
  const deals = await sql.query<{ id: string; outcomes: HistoryPoint['outcomes'] }>(
    `SELECT id, point -> 'outcomes' AS outcomes FROM subjects, jsonb_array_elements(history) AS point
     WHERE id = ANY ($1::text[]) AND point ->> 'assessmentId' = assessment_id::text`,
    [ids],
  );
  return new Map(deals.map(({ id, outcomes }) => [id, outcomes]));
}

/** Those of the subjects whose latest facts were refused by their methodology, or could not be scored at all. */
export function unscoredAmong(
  sql: Sql,
  subjectIds: readonly string[],
): Promise<{ subjectId: string; cause: string }[]> {
  return sql.query(
    `SELECT id AS "subjectId",
            coalesce(failure, (SELECT string_agg(cause, ' ') FROM jsonb_array_elements_text(history -> -1 -> 'missing') AS cause), '') AS cause
     FROM subjects WHERE id = ANY ($1::text[]) AND (failure IS NOT NULL OR history -> -1 ->> 'status' = 'refused') ORDER BY id`,
    [subjectIds],
  );
}

interface SubjectCopies {
  readonly id: string;
  readonly assessmentId: string | null;
  readonly outcome: string | null;
  readonly history: HistoryPoint[];
  readonly assignedRating: string | null;
  readonly ratings: unknown;
  /** Nothing is waiting to be scored or to take effect. */
  readonly settled: boolean;
}

/** What the subjects' rows repeat of their assessments and rating actions. */
export const subjectCopies = (sql: Sql, ids: readonly string[], today: IsoDate): Promise<SubjectCopies[]> =>
  sql.query(
    `SELECT id, assessment_id::text AS "assessmentId", outcome, history, assigned_rating AS "assignedRating", ratings,
            NOT ${STALE} AND NOT ${UNALERTED} AND coalesce(wake_on > $2, true) AS settled
     FROM subjects WHERE id = ANY ($1::text[]) ORDER BY id`,
    [ids, today],
  );

/** Those of the subjects that have never reported, such as a deal that has only its terms. */
export async function withoutReports(sql: Sql, subjectIds: readonly string[]): Promise<Set<string>> {
  const rows = await sql.query<{ id: string }>(
    `SELECT id FROM subjects WHERE id = ANY ($1::text[]) AND NOT history @> '[{"report": true}]'`,
    [subjectIds],
  );
  return new Set(rows.map(({ id }) => id));
}
