import { LETTER_SYMBOLS } from '@notchwatch/ratings';
import { z } from 'zod';

export const MAX_TERM_MONTHS = 600;

export const letterRating = z.enum(LETTER_SYMBOLS, 'must be a long-term rating in letters, such as A-');
export const months = z.number().min(0).max(MAX_TERM_MONTHS);
export const positiveAmount = z.number().gt(0, 'must be above 0').max(1e18);

type Path = (string | number)[];
export type Refuse = (path: Path, message: string) => void;

/** Turns a function that names faults into a refinement. */
export const checkedBy =
  <Data>(check: (data: Data, refuse: Refuse) => void) =>
  (data: Data, context: z.RefinementCtx): void =>
    check(data, (path, message) => context.addIssue({ code: 'custom', path, message }));

export function refuseRepeats(ids: readonly string[], pathOf: (index: number) => Path, refuse: Refuse): void {
  const seen = new Set<string>();
  ids.forEach((id, index) => {
    if (seen.has(id)) refuse(pathOf(index), `repeats "${id}"`);
    seen.add(id);
  });
}
