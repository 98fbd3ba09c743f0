import type { Paging } from './rows.ts';

/** Prisma passes % and _ through to LIKE, where they would match anything. */
export const containing = (text: string) =>
  ({ contains: text.replace(/[\\%_]/g, '\\$&'), mode: 'insensitive' }) as const;

/** What both alerts and reviews are filtered by. */
export interface QueueFilter extends Paging {
  /** A row's own, or "all". For alerts, also "unresolved". */
  readonly status?: string;
  readonly subjectId?: string;
  readonly owner?: string;
  readonly search?: string;
}

const named = (name: string) => ({ equals: containing(name).contains, mode: 'insensitive' }) as const;

/** A review is its subject's owner's until it is assigned to someone. */
export const ownedBy = (owner: string | undefined) =>
  owner ? [{ OR: [{ owner: named(owner) }, { owner: null, subject: { owner: named(owner) } }] }] : [];

export const mentioning = (search: string | undefined) =>
  search
    ? [
        {
          OR: [
            { summary: containing(search) },
            { subjectId: containing(search) },
            { subject: { name: containing(search) } },
          ],
        },
      ]
    : [];

/** Of an alert or a review called `own`, joined to its subject `s`: how the audit trail names the subject and the owner. */
export const SUBJECT_AND_OWNER =
  's.id AS "subjectId", s.name AS "subjectName", coalesce(own.owner, s.owner) AS owner';
