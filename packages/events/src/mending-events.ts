import { z } from 'zod';
import { defineEvent } from './define-event.ts';
import * as field from './fields.ts';

const mend = { subjectId: field.identifier, by: field.name, reason: field.note.optional() };
const sequence = z.int().min(1);

/** A mend changes how the whole of a subject's history is read. */
const MENDING = { mending: true, founding: true, urgent: true } as const;

export const MENDING_EVENTS = [
  defineEvent(
    'subject.renamed',
    z.strictObject({
      ...mend,
      /** Null goes back to the name that its facts give. */
      name: field.name.nullable().optional(),
      previousName: field.name.optional(),
      /** All that is on record under `subjectId`, now or later, counts for this id. */
      newId: field.identifier.optional(),
    }),
    MENDING,
  ),
  defineEvent(
    'subject.merged',
    z.strictObject({
      ...mend,
      into: field.identifier,
      /** Its registration and rating actions so far go with its facts. Later ones always do. */
      withDecisions: z.boolean(),
    }),
    MENDING,
  ),
  defineEvent('subject.unmerged', z.strictObject(mend), MENDING),
  defineEvent('subject.archived', z.strictObject({ ...mend, reason: field.note }), MENDING),
  defineEvent('subject.unarchived', z.strictObject(mend), MENDING),
  /** The event numbered `report` is the sum of the `parts`, and counts only while they all do. */
  defineEvent(
    'reports.combined',
    z.strictObject({ ...mend, report: sequence, parts: z.array(sequence).min(2) }),
    MENDING,
  ),
  /** The event numbered `report` is whole, although it is much smaller than the one that it replaced. */
  defineEvent('report.confirmed', z.strictObject({ ...mend, report: sequence }), MENDING),
] as const;
