import { field } from '@notchwatch/events';
import * as store from '@notchwatch/store';
import { ALERT_KINDS, SEVERITIES } from '@notchwatch/surveillance';
import { z } from 'zod';
import { ADMIN_TYPES, auditEntryJson, typeFilter } from './read-trail.ts';

export const trailPosition = z
  .string()
  .regex(/^\d{1,15}$/, 'must be a position')
  .optional();

export const followQuery = z.object({
  after: trailPosition.describe('the position to resume after; 0 for everything; by default, from now on'),
  type: typeFilter,
  subjectId: field.identifier.optional(),
  kind: z.enum(ALERT_KINDS).optional(),
  minSeverity: z.enum(SEVERITIES).optional(),
  owner: field.name.optional(),
});

export type FollowFilter = z.infer<typeof followQuery>;

function passes({ type, subjectId, data }: store.AuditEntry, filter: FollowFilter, role: string): boolean {
  const among = (types: readonly string[]) => types.some((start) => start && type.startsWith(start));
  const rank = (severity: unknown) => SEVERITIES.findIndex((known) => known === severity);
  return (
    (role === 'admin' || !among(ADMIN_TYPES)) &&
    (!filter.type || among(filter.type.split(','))) &&
    (!filter.subjectId || subjectId === filter.subjectId) &&
    (!filter.kind || data.kind === filter.kind) &&
    rank(data.severity) >= rank(filter.minSeverity) &&
    (!filter.owner ||
      (typeof data.owner === 'string' && store.loginOf(data.owner) === store.loginOf(filter.owner)))
  );
}

const BATCH = 500;

/** Where a follower starts. A position past the end is from another book, such as a demo that has been started afresh. */
export async function startOfFollowing(sql: store.Sql, after: string | undefined): Promise<number> {
  const { position: head } = await store.auditHead(sql);
  return Math.min(Number(after ?? head), head);
}

/** The next entries that a follower asked for and may see, how far the trail was read, and whether more is waiting. */
export async function followTrail(sql: store.Sql, after: number, filter: FollowFilter, role: string) {
  const entries = await store.readAudit(sql, after, BATCH);
  return {
    told: entries.filter((entry) => passes(entry, filter, role)).map(auditEntryJson),
    position: entries.at(-1)?.position ?? after,
    hasMore: entries.length === BATCH,
  };
}
