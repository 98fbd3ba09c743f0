import * as store from '@notchwatch/store';
import { z } from 'zod';
import type { Context } from '../context.ts';

export const verdictSchema = z.object({
  intact: z.boolean(),
  entries: z.number().describe('how many agree with the chain'),
  hash: z
    .string()
    .describe('of the last of them; keep it elsewhere to show later that nothing was cut off or rewritten'),
  brokenAt: z.number().optional(),
});
export type AuditVerdictJson = z.infer<typeof verdictSchema>;

/** Checks the audit trail alone, and stops at the first entry that breaks its chain of hashes. */
export async function checkChain({ database }: Context): Promise<AuditVerdictJson> {
  let [entries, hash] = [0, ''];
  for await (const entry of store.wholeTrail(database)) {
    if (entry.position !== entries + 1 || entry.hash !== store.auditHash(hash, entry))
      return { intact: false, entries, hash, brokenAt: entries + 1 };
    [entries, hash] = [entry.position, entry.hash];
  }
  return { intact: true, entries, hash };
}
