import { z } from 'zod';
import { defineEvent } from '../define-event.ts';
import * as field from '../fields.ts';
import { obligorKeys } from './keys.ts';

/** One way in which facts refer to an obligor: a name, and the identifiers printed beside it. */
export const naming = z.strictObject({ name: field.name, ...field.obligorIdentifiers });
export type Naming = z.infer<typeof naming>;

export const OBLIGOR_DECISIONS = ['merge', 'split', 'not-same', 'undo'] as const;

const decision = z
  .strictObject({
    decision: z.enum(OBLIGOR_DECISIONS),
    obligor: naming,
    /** What it is merged into, split from or not the same as. An undoing repeats those of its decision. */
    others: z.array(naming).min(1).max(1000),
    /** The id of the decision that is undone. */
    undoes: field.identifier.optional(),
    reason: field.note,
  })
  .refine((data) => (data.decision === 'undo') === (data.undoes !== undefined), {
    path: ['undoes'],
    message: 'is needed for the decision "undo", and for no other',
  });
export type ObligorDecision = z.infer<typeof decision>;

/** An analyst's ruling on who is who. It outranks names and identifiers, and the later of two rulings stands. */
export const obligorsDecided = defineEvent('obligors.decided', decision, {
  urgent: true,
  filedUnder: ({ obligor, others }) => [obligor, ...others].flatMap(obligorKeys),
});
