import { containing } from '../fields.ts';

const named = (name: string) => ({ equals: containing(name).contains, mode: 'insensitive' }) as const;

/** An alert or a review is its subject's owner's until it is assigned to someone. */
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
