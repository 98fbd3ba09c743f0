import { z } from 'zod';
import * as field from '../fields.ts';

/** Only one methodology reads these events, so a REIT that nobody registered can still be scored. */
export const reitSubject = {
  subjectId: field.identifier,
  methodology: z.literal('ri-jreit').default('ri-jreit'),
};
