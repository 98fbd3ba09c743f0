import { z } from 'zod';
import { defineEvent } from './define-event.ts';
import * as field from './fields.ts';

/** Parts B to F of Form N-CR. */
const MATTERS = ['default', 'support', 'nav-deviation', 'liquidity', 'other'] as const;

/** A money fund's report on SEC Form N-CR. No methodology scores it; it raises an alert. */
export const materialEventReported = defineEvent(
  'material-event.reported',
  z.strictObject({
    subjectId: field.identifier,
    /** Empty when the filing's content could not be read. */
    matters: z.array(z.strictObject({ kind: z.enum(MATTERS), description: field.note })).max(100),
    amendment: z.boolean().optional(),
    filedOn: field.isoDate.optional(),
    /** Where a person can read the filing. */
    url: z
      .url({ protocol: /^https?$/, error: 'must start with http:// or https://' })
      .max(2000)
      .regex(/^[!-~]*$/, 'must hold only printable ASCII')
      .optional(),
  }),
  { urgent: true },
);
