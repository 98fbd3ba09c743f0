import { z } from 'zod';

const scored = z.object({
  methodology: z.string(),
  /** By tranche. The subject's own is under "". */
  outcomes: z.record(z.string(), z.string().nullable()),
  /** Defaults, breaches and the like, which raise alerts whether or not the outcome moves. */
  findings: z.array(z.object({ key: z.string(), message: z.string() })),
});
export type OutcomesUnder = z.infer<typeof scored>;

/** What the same facts give with some judgements that no person sent, and without them. */
export const automatedEffect = z.object({
  /** The first few, oldest first. */
  judgements: z.array(
    z.object({
      sequence: z.number(),
      judgement: z.string(),
      effectiveDate: z.string(),
      sender: z.string(),
      source: z.string(),
    }),
  ),
  count: z.number(),
  with: scored,
  without: scored,
});
export type AutomatedEffect = z.infer<typeof automatedEffect>;

/** What is found without the judgements, and not with them. */
export const hiddenFindings = (effect: Pick<AutomatedEffect, 'with' | 'without'>): string[] =>
  effect.without.findings
    .filter(({ key }) => !effect.with.findings.some((finding) => finding.key === key))
    .map(({ message }) => message);
