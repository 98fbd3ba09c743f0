import type { Runtime } from '@notchwatch/runtime';
import { appendAudit, type AuditDraft, type Sql } from '@notchwatch/store';

/** What every use case runs on. */
export type Context = Pick<Runtime, 'database' | 'clock'>;

/** Adds an entry to the audit trail when the transaction commits. */
export type Audit = (type: string, data: object, about?: Pick<AuditDraft, 'subjectId' | 'alertId'>) => void;

/** Makes a change and its entries on the audit trail in one transaction. The entries go last, as the trail's lock requires. */
export function audited<Result>(
  { database, clock }: Context,
  actor: string,
  change: (sql: Sql, audit: Audit) => Promise<Result>,
): Promise<Result> {
  return database.transaction(async (sql) => {
    const drafts: AuditDraft[] = [];
    const result = await change(sql, (type, data, about) => drafts.push({ type, actor, data, ...about }));
    await appendAudit(sql, drafts, clock());
    return result;
  });
}
