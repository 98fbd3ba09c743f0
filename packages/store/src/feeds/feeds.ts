import { auditHead } from '../audit/audit-trail.ts';
import type { Database, Sql } from '../database/database.ts';
import { bigId, insertedId, readPage, type Paging } from '../database/rows.ts';

/** Oldest first, each with how many of its deliveries are pending and how many have failed. */
export async function findFeeds({ prisma: { feed, delivery } }: Database, filter: Paging & { id?: string }) {
  const { items, total } = await readPage(feed, { id: bigId(filter.id) }, filter, (query) =>
    feed.findMany({ ...query, orderBy: { id: 'asc' } }),
  );
  const counts = await delivery.groupBy({
    by: ['feedId', 'status'],
    where: { status: { in: ['pending', 'failed'] } },
    _count: true,
  });
  const count = (id: string, wanted: string) =>
    counts.find(({ feedId, status }) => String(feedId) === id && status === wanted)?._count ?? 0;
  return {
    items: items.map((row) => ({
      ...row,
      pending: count(row.id, 'pending'),
      failed: count(row.id, 'failed'),
    })),
    total,
  };
}

interface FeedValues {
  readonly target?: string;
  readonly secret?: string;
  readonly route?: object;
  readonly digestAt?: readonly string[];
  readonly paused?: boolean;
}

const valuesOf = ({ target, secret, route, digestAt, paused }: FeedValues) => [
  target,
  secret,
  route && JSON.stringify(route),
  digestAt,
  paused,
];

/** It starts at the present end of the audit trail. Undefined if the name is taken. */
export const insertFeed = async (sql: Sql, feed: FeedValues & { name: string; channel: string }, now: Date) =>
  insertedId(
    sql,
    `INSERT INTO feeds (target, secret, route, digest_at, paused, name, channel, position, digested_at, created_at)
     VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $9) ON CONFLICT DO NOTHING RETURNING id`,
    [...valuesOf(feed), feed.name, feed.channel, (await auditHead(sql)).position, now],
  );

export const updateFeed = (sql: Sql, id: string, change: FeedValues, now: Date) =>
  sql.query(
    `UPDATE feeds SET target = coalesce($2, target), secret = coalesce($3, secret), route = coalesce($4, route),
       digested_at = CASE WHEN cardinality(digest_at) = 0 THEN $7 ELSE digested_at END,
       digest_at = coalesce($5, digest_at), paused = coalesce($6, paused) WHERE id = $1`,
    [id, ...valuesOf(change), now],
  );

export const deleteFeed = (sql: Sql, id: string) => sql.query('DELETE FROM feeds WHERE id = $1', [id]);
