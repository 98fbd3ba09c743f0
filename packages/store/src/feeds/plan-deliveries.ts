import { addDays, dateIn, instantIn } from '@notchwatch/events';
import { groupBy } from '@notchwatch/methodologies';
import {
  bundlesOf,
  isPressing,
  isRouted,
  noticeOf,
  notificationsOf,
  routeSchema,
  type Notice,
} from '@notchwatch/surveillance';
import { loadSettings } from '../access/settings.ts';
import { auditHead, readAudit } from '../audit/audit-trail.ts';
import type { Database, Sql } from '../database/database.ts';
import { behind } from '../subjects/behind.ts';
import { addDelivery } from './deliveries.ts';

const BATCH = 2000;
/** A group waits no longer than this for its last members, in case rescoring is stuck. */
const LONGEST_WAIT = '10 minutes';

interface Feed {
  readonly id: string;
  readonly route: unknown;
  readonly digestAt: string[] | null;
  readonly digestedAt: Date;
  position: number;
}

/** Rating actions name neither the subject nor its owner. */
async function withSubjects(sql: Sql, notices: readonly Notice[]): Promise<Notice[]> {
  const ids = notices.flatMap(({ topic, subjectId }) => (topic === 'actions' ? [subjectId] : []));
  if (ids.length === 0) return [...notices];
  const rows = await sql.query<{ id: string; name: string | null; owner: string | null }>(
    'SELECT id, name, owner FROM subjects WHERE id = ANY ($1::text[])',
    [ids],
  );
  const subjects = new Map(rows.map((row) => [row.id, row]));
  return notices.map((notice) => {
    const subject = notice.topic === 'actions' ? subjects.get(notice.subjectId) : undefined;
    return subject
      ? { ...notice, subjectName: subject.name ?? undefined, owner: subject.owner ?? undefined }
      : notice;
  });
}

/** Reads the trail to its present end, and sets aside what each feed is owed. Returns the traces that it saw. */
async function collect(sql: Sql, feeds: readonly Feed[]): Promise<string[]> {
  const traces = new Set<string>();
  const head = (await auditHead(sql)).position;
  for (let after = Math.min(...feeds.map(({ position }) => position)); after < head;) {
    const entries = await readAudit(sql, after, BATCH);
    const notices = await withSubjects(
      sql,
      entries.flatMap((entry) => noticeOf(entry) ?? []),
    );
    after = entries.at(-1)?.position ?? head;
    for (const { traceId } of entries) if (traceId) traces.add(traceId);
    for (const feed of feeds.filter(({ position }) => position < after)) {
      const route = routeSchema.parse(feed.route);
      const owed = notices.filter((notice) => notice.position > feed.position && isRouted(notice, route));
      await sql.query(
        `WITH noted AS (
           INSERT INTO notices (feed_id, position, body)
           SELECT $1, (body ->> 'position')::bigint, body FROM jsonb_array_elements($2::jsonb) AS body)
         UPDATE feeds SET position = $3 WHERE id = $1`,
        [feed.id, JSON.stringify(owed), after],
      );
      feed.position = after;
    }
  }
  return [...traces];
}

/**
 * The ingestions that may yet raise more alerts. A later ingestion takes over the trace of a subject that is still
 * waiting, so `urgentSince` also tells how long the oldest rating change has waited.
 */
async function workInHand(sql: Sql): Promise<{ traces: string[]; urgentSince: Date | null }> {
  const [work] = await sql.query<{ traces: string[] | null; urgentSince: Date | null }>(
    `SELECT array_agg(DISTINCT trace_id) FILTER (WHERE trace_id IS NOT NULL) AS traces,
            min(stale_since) FILTER (WHERE urgent) AS "urgentSince"
     FROM subjects WHERE ${behind()}`,
  );
  return { traces: work?.traces ?? [], urgentSince: work?.urgentSince ?? null };
}

/** Whether one of the feed's times of day, in the book's time zone, has come since its last digest. */
function digestDue({ digestAt, digestedAt }: Feed, now: Date, timeZone: string): boolean {
  return (digestAt ?? []).some((time) => {
    const on = (daysAgo: number) => instantIn(timeZone, addDays(dateIn(timeZone, now), -daysAgo), time);
    return (on(0) <= now ? on(0) : on(1)) > digestedAt;
  });
}

async function dispatch(
  sql: Sql,
  feed: Feed,
  notices: readonly Notice[],
  now: Date,
  lead?: string,
): Promise<void> {
  const alerts = await sql.query<{ id: string; status: string; muted: boolean }>(
    'SELECT id, status, muted_by IS NOT NULL AS muted FROM alerts WHERE id = ANY ($1::bigint[])',
    [notices.flatMap(({ topic, id }) => (topic === 'alerts' && id ? [id] : []))],
  );
  const present = new Map(alerts.map((alert) => [alert.id, alert]));
  const told = notices.flatMap((notice) => {
    const alert = notice.topic === 'alerts' ? present.get(notice.id ?? '') : undefined;
    return alert?.muted && !notice.resolution ? [] : [{ ...notice, status: alert?.status }];
  });
  for (const notification of notificationsOf(told, now.toISOString(), lead))
    await addDelivery(sql, feed.id, notification);
  await sql.query('DELETE FROM notices WHERE feed_id = $1 AND position = ANY ($2::bigint[])', [
    feed.id,
    notices.map(({ position }) => position),
  ]);
}

interface Waiting {
  readonly feedId: string;
  readonly body: Notice;
  readonly notedAt: Date;
  readonly overdue: boolean;
}

const waitingFor = (sql: Sql, feeds: readonly Feed[]): Promise<Waiting[]> =>
  sql.query(
    `SELECT feed_id AS "feedId", body, noted_at AS "notedAt", noted_at < now() - $2::interval AS overdue
     FROM notices WHERE feed_id = ANY ($1::bigint[]) ORDER BY position`,
    [feeds.map(({ id }) => id), LONGEST_WAIT],
  );

/** Sends off the bundles that are complete. Returns whether any is left waiting. */
async function dispatchBundles(sql: Sql, feeds: readonly Feed[], now: Date): Promise<boolean> {
  if ((await waitingFor(sql, feeds)).length === 0) return false;
  const { traces, urgentSince } = await workInHand(sql);
  // Work that ended just before that look is on the trail by now, and work that began just after it may be.
  const unfinished = new Set([...traces, ...(await collect(sql, feeds))]);
  const byFeed = groupBy(await waitingFor(sql, feeds), ({ feedId }) => feedId);
  let held = false;
  for (const feed of feeds) {
    const waiting = new Map((byFeed.get(feed.id) ?? []).map((row) => [row.body, row]));
    for (const bundle of bundlesOf([...waiting.keys()])) {
      const oldest = bundle[0] && waiting.get(bundle[0]);
      const behindRatingChanges =
        urgentSince !== null && oldest !== undefined && urgentSince <= oldest.notedAt;
      const growing = bundle.some(
        ({ traceId, groupKey }) => unfinished.has(traceId ?? '') || (groupKey && behindRatingChanges),
      );
      if (growing && !oldest?.overdue && !bundle.some(isPressing)) held = true;
      else await dispatch(sql, feed, bundle, now);
    }
  }
  return held;
}

/**
 * Turns what is new on the audit trail into deliveries. The feeds' rows are locked, and their positions move with the
 * deliveries, so each entry is told once however many replicas run this. Returns whether a group is still growing.
 */
export async function planDeliveries(database: Database, now: Date): Promise<boolean> {
  if ((await database.query('SELECT 1 FROM feeds LIMIT 1')).length === 0) return false;
  return database.transaction(async (sql) => {
    const feeds = await sql.query<Feed>(
      `SELECT id, route, digest_at AS "digestAt", digested_at AS "digestedAt", position::float8 AS position
       FROM feeds ORDER BY id FOR NO KEY UPDATE`,
    );
    await collect(sql, feeds);
    const { timeZone } = await loadSettings(sql);
    for (const feed of feeds.filter((candidate) => digestDue(candidate, now, timeZone))) {
      await dispatch(
        sql,
        feed,
        (await waitingFor(sql, [feed])).map(({ body }) => body),
        now,
        'Digest: ',
      );
      await sql.query('UPDATE feeds SET digested_at = $2 WHERE id = $1', [feed.id, now]);
    }
    return dispatchBundles(
      sql,
      feeds.filter(({ digestAt }) => !digestAt?.length),
      now,
    );
  });
}
