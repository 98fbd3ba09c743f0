import type { Database, Sql } from '../database/database.ts';
import { bigId, readPage, type Page, type Paging } from '../database/rows.ts';
import { idsOfSubject } from '../mending/merges.ts';
import type { AuditEntry } from './audit-trail.ts';

export interface AuditFilter extends Paging {
  readonly subjectId?: string;
  readonly alertId?: string;
  readonly actor?: string;
  readonly since?: Date;
  readonly before?: Date;
  readonly types?: readonly string[];
  /** Beginnings of types, as are those excepted. */
  readonly prefixes?: readonly string[];
  readonly except?: readonly string[];
  readonly order?: 'asc' | 'desc';
}

const starting = (types?: readonly string[]) => types?.map((type) => ({ type: { startsWith: type } }));

/** Latest first, unless ordered otherwise. */
export async function findAuditEntries(database: Database, filter: AuditFilter): Promise<Page<AuditEntry>> {
  const { subjectId, actor, alertId, since, before, types, prefixes, except, order = 'desc' } = filter;
  const { auditEntry } = database.prisma;
  const where = {
    subjectId: subjectId && { in: await idsOfSubject(database, subjectId) },
    actor,
    alertId: bigId(alertId),
    at: { gte: since, lt: before },
    type: types && { in: [...types] },
    OR: starting(prefixes),
    NOT: starting(except),
  };
  const { items, total } = await readPage(auditEntry, where, filter, (query) =>
    auditEntry.findMany({ ...query, orderBy: { position: order } }),
  );
  return {
    items: items.map((row) => ({
      ...row,
      position: Number(row.position),
      data: row.data as AuditEntry['data'],
    })),
    total,
  };
}

/** The events of these types and their entries on the trail, where one lacks the other or their digests differ. */
export const unmatchedDecisions = (sql: Sql, types: readonly string[]) =>
  sql.query<{ sequence: string | null; position: string | null; type: string; subjectId: string | null }>(
    `SELECT e.sequence::text, a.position::text, coalesce(e.type, a.type) AS type, coalesce(e.subject_id, a.subject_id) AS "subjectId"
     FROM (SELECT sequence, id, type, digest, subject_id FROM events WHERE type = ANY ($1::text[])) AS e
     FULL JOIN (SELECT position, type, subject_id, data ->> 'eventId' AS id, data ->> 'digest' AS digest
                FROM audit_trail WHERE type = ANY ($1::text[])) AS a USING (id)
     WHERE e.digest IS DISTINCT FROM a.digest ORDER BY e.sequence, a.position`,
    [types],
  );
