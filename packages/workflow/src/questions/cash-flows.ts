import { field } from '@notchwatch/events';
import { inputsOn, Unanswerable } from '@notchwatch/analysis';
import { CASH_FLOW_SCENARIOS, cashFlowsOf, cashFlowsSchema } from '@notchwatch/methodologies';
import { found } from '@notchwatch/runtime';
import { z } from 'zod';
import { loadRecords, subjectNamed, type Book } from './records.ts';

export const cashFlowsQuery = z.object({
  trancheId: field.identifier.optional(),
  scenario: z
    .enum(CASH_FLOW_SCENARIOS)
    .optional()
    .describe('called is the base case with the clean-up call exercised'),
});

export const cashFlowsAnswer = z.object({
  subjectId: z.string(),
  name: z.string().nullable(),
  ...cashFlowsSchema.shape,
});
export type CashFlowsJson = z.infer<typeof cashFlowsAnswer>;

/** Worked out from the facts in force, and not stored. */
export async function cashFlows(
  { sql, today }: Book,
  { subjectId, trancheId, scenario }: z.infer<typeof cashFlowsQuery> & { readonly subjectId: string },
): Promise<CashFlowsJson> {
  const subject = await subjectNamed(sql, subjectId);
  const [record] = await loadRecords(sql, [subject], { date: today });
  const inputs = record && inputsOn(record, today);
  if (!inputs) throw new Unanswerable(`${subject.subjectId} has no methodology yet. Register it.`);
  const flows = cashFlowsOf(inputs);
  if ('refusal' in flows) throw new Unanswerable(flows.refusal);

  const ofTranche = flows.projections.filter((one) => one.trancheId === (trancheId ?? one.trancheId));
  if (trancheId !== undefined) found(ofTranche[0], `outstanding tranche ${trancheId}`);
  const projections = ofTranche.filter((one) => one.scenario === (scenario ?? one.scenario));
  return { subjectId: subject.subjectId, name: subject.name ?? null, ...flows, projections };
}
