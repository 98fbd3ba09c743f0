import { addDays, addMonths, field, type IsoDate } from '@notchwatch/events';
import { CodedError, todayOn } from '@notchwatch/runtime';
import { z } from 'zod';
import type { Context } from '../context.ts';

export const periodQuery = z.object({
  from: field.isoDate.optional().describe('the first day; by default the period is twelve months'),
  to: field.isoDate.optional().describe('the last day; by default, and at the latest, today'),
});
export type PeriodQuery = z.infer<typeof periodQuery>;

export const periodSchema = z.object({ from: z.string(), to: z.string() });

export function periodOf({ clock }: Context, asked: PeriodQuery): { from: IsoDate; to: IsoDate } {
  const today = todayOn(clock);
  const to = asked.to && asked.to < today ? asked.to : today;
  const from = asked.from ?? addMonths(addDays(to, 1), -12);
  if (from > to)
    throw new CodedError('value-refused', `The period starts on ${from}, after its end on ${to}.`);
  return { from, to };
}
