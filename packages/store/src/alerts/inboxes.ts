import type { Sql } from '../database/database.ts';

export interface Inbox {
  /** How far the audit trail went when the visit before this one ended. */
  readonly since: string;
  readonly sinceAt: Date | null;
  readonly savedFilters: Record<string, string>;
}

const INBOX = 'since_position AS since, since_at AS "sinceAt", saved_filters AS "savedFilters"';
const UNVISITED: Inbox = { since: '0', sinceAt: null, savedFilters: {} };

/** Notes that someone has seen the trail as far as it goes. If they were last here before `endedBefore`, a new visit begins. */
export async function recordVisit(sql: Sql, name: string, now: Date, endedBefore: Date): Promise<Inbox> {
  const [inbox = UNVISITED] = await sql.query<Inbox>(
    `INSERT INTO inboxes AS own (name, seen_position, seen_at) SELECT $1, coalesce(max(position), 0), $2 FROM audit_trail
     ON CONFLICT (name) DO UPDATE SET seen_position = excluded.seen_position, seen_at = excluded.seen_at,
       since_position = CASE WHEN own.seen_at <= $3 THEN own.seen_position ELSE own.since_position END,
       since_at = CASE WHEN own.seen_at <= $3 THEN own.seen_at ELSE own.since_at END
     RETURNING ${INBOX}`,
    [name, now, endedBefore],
  );
  return inbox;
}

/** Saves a query string under a label or, given none, forgets the label. */
export async function saveFilter(
  sql: Sql,
  name: string,
  label: string,
  query: string | undefined,
): Promise<Inbox> {
  const [inbox = UNVISITED] = await sql.query<Inbox>(
    `INSERT INTO inboxes AS own (name, saved_filters) VALUES ($1, jsonb_strip_nulls(jsonb_build_object($2::text, $3::text)))
     ON CONFLICT (name) DO UPDATE SET saved_filters = (own.saved_filters - $2::text) || excluded.saved_filters
     RETURNING ${INBOX}`,
    [name, label, query],
  );
  return inbox;
}
