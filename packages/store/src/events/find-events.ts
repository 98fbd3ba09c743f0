import { byEffect, traitsOf, type EventType, type IsoDate } from '@notchwatch/events';
import type { Database, Sql } from '../database/database.ts';
import { plain, readPage, type Paging } from '../database/rows.ts';
import { idsOfSubject, loadHeadings } from '../mending/merges.ts';

export interface EventFilter extends Paging {
  readonly subjectId?: string;
  readonly type?: string;
}

async function retractionTimes({ prisma }: Database, events: readonly { readonly sequence: string }[]) {
  const rows = await prisma.retraction.findMany({
    where: { eventSequence: { in: events.map(({ sequence }) => BigInt(sequence)) } },
  });
  return new Map(rows.map(plain).map(({ eventSequence, retractedAt }) => [eventSequence, retractedAt]));
}

/** Latest first. Snapshots come without their data, which is bulky. */
export async function findEvents(database: Database, { subjectId, type, ...paging }: EventFilter) {
  const { event } = database.prisma;
  const ids = subjectId && { in: await idsOfSubject(database, subjectId) };
  const orderBy = [...(subjectId ? [{ effectiveDate: 'desc' } as const] : []), { sequence: 'desc' } as const];
  const { items, total } = await readPage(event, { subjectId: ids, type }, paging, (query) =>
    event.findMany({ ...query, omit: { data: true }, orderBy }),
  );
  const light = items.filter((row) => !traitsOf(row.type as EventType).snapshot);
  const bodies = await event.findMany({
    where: { sequence: { in: light.map(({ sequence }) => BigInt(sequence)) } },
    select: { sequence: true, data: true },
  });
  const data = new Map(bodies.map((body) => [String(body.sequence), body.data]));
  const retracted = await retractionTimes(database, items);
  return {
    items: items.map((row) => ({
      ...row,
      data: data.get(row.sequence),
      retractedAt: retracted.get(row.sequence),
    })),
    total,
  };
}

export async function findEvent(database: Database, sequence: string) {
  const row = await database.prisma.event.findUnique({ where: { sequence: BigInt(sequence) } });
  const [retractedAt] = (await retractionTimes(database, [{ sequence }])).values();
  return row && { ...plain(row), retractedAt };
}

/** A subject's reports of some types up to a date, in order of effect. Of two for one date, the later stands. */
export async function reportsUpTo(sql: Sql, subjectId: string, types: EventType[], date: IsoDate) {
  const headings = (await loadHeadings(sql, [subjectId]))[0]?.headings ?? [];
  return headings
    .filter(({ type, effectiveDate }) => types.includes(type) && effectiveDate <= date)
    .sort(byEffect);
}

/** Every event's digest, and the subject and the keys that it is filed under. */
export const eventFilings = (sql: Sql) =>
  sql.query<{ sequence: number; digest: string; subjectId: string | null; keys: string[] }>(
    `SELECT sequence::float8 AS sequence, digest, subject_id AS "subjectId", coalesce(keys, '{}') AS keys FROM events
     LEFT JOIN (SELECT event_sequence AS sequence, array_agg(key) AS keys FROM event_keys GROUP BY 1) AS filed USING (sequence)
     ORDER BY events.sequence`,
  );
