import { z } from 'zod';
import { defineEvent } from '../define-event.ts';
import * as field from '../fields.ts';
import { FINANCIAL_FACTORS, OPERATING_FACTORS, STABILITY_GRADES } from './factors.ts';
import { reitSubject } from './subject.ts';

const grades = z.strictObject({
  ...reitSubject,
  by: field.name.optional(),
  /** Each stands until it is restated. Null hands the factor back to its measure. */
  grades: z
    .partialRecord(
      z.enum([...OPERATING_FACTORS, ...FINANCIAL_FACTORS]),
      z.strictObject({ grade: z.enum(STABILITY_GRADES), reason: field.note }).nullable(),
    )
    .optional(),
  /** Management's intent to keep leverage down. */
  financialDiscipline: z.strictObject({ strong: z.boolean(), reason: field.note }).optional(),
  /** For what no factor captures. Positive is up. */
  adjustment: z
    .strictObject({ notches: z.int().min(-6).max(3), reason: field.note })
    .nullable()
    .optional(),
});
export type ReitGrades = z.infer<typeof grades>;

export const reitGraded = defineEvent('reit.graded', grades);

const change = (least: number, most: number, example: string) => {
  const message = `must be a fraction from ${least} to ${most}, such as ${example}`;
  return z.number().min(least, message).max(most, message).optional();
};

const outlook = z.strictObject({
  ...reitSubject,
  by: field.name.optional(),
  reason: field.note,
  /** At once, from the rents in the latest financials. */
  rentChange: change(-1, 1, '-0.1 for a fall of 10%'),
  /** In each projected year. */
  rentGrowth: change(-0.5, 0.5, '0.01 for 1% a year'),
  /** At once, on top of the move in values that follows from rents. */
  valueChange: change(-0.99, 1, '-0.1 for a fall of 10%'),
  /** Added to the rate on debt as it floats or is refinanced. */
  interestRateChange: change(-0.05, 0.2, '0.01 for one point'),
  /** The medium-term plan, in yen. Restating it replaces it. */
  plan: z
    .array(
      z.strictObject({
        date: field.isoDate,
        acquisitions: field.amount.optional(),
        disposals: field.amount.optional(),
        equity: field.amount.optional(),
      }),
    )
    .max(100)
    .optional(),
});
export type ReitOutlook = z.infer<typeof outlook>;

/** What the analyst expects. Each field stands until a later outlook restates it. */
export const reitOutlookRevised = defineEvent('reit.outlook-revised', outlook);
