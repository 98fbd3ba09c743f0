import { addDays, field } from '@notchwatch/events';
import { auditHash, readAudit, type Sql } from '@notchwatch/store';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { pageOf, paging, rowId } from '../fields.ts';
import { ADMIN_TYPES, auditEntrySchema, auditRowJson } from '../workflow/audit-json.ts';

export const typeFilter = z
  .string()
  .regex(/^[a-z.,-]{1,500}$/, 'must be types or their beginnings, such as alert.opened,rating')
  .optional()
  .describe('types or their beginnings, separated by commas: alert.opened,rating,monitor');

const querystring = z.object({
  subjectId: field.identifier.optional(),
  alertId: rowId.optional(),
  type: typeFilter,
  actor: field.name.optional(),
  from: field.isoDate.optional(),
  to: field.isoDate.optional(),
  ...paging,
});

const verdictSchema = z.object({
  intact: z.boolean(),
  entries: z.number().describe('how many agree with the chain'),
  hash: z
    .string()
    .describe('of the last of them; keep it elsewhere to show later that nothing was cut off or rewritten'),
  brokenAt: z.number().optional(),
});
export type AuditVerdictJson = z.infer<typeof verdictSchema>;

async function verify(sql: Sql): Promise<AuditVerdictJson> {
  let [entries, hash] = [0, ''];
  for (;;) {
    const batch = await readAudit(sql, entries, 2000);
    if (batch.length === 0) return { intact: true, entries, hash };
    for (const entry of batch) {
      if (entry.position !== entries + 1 || entry.hash !== auditHash(hash, entry))
        return { intact: false, entries, hash, brokenAt: entries + 1 };
      [entries, hash] = [entry.position, entry.hash];
    }
  }
}

/** Midnight in the server's time zone. */
const startOf = (date: string): Date => new Date(`${date}T00:00:00`);

export const auditRoutes: Routes = (api, { database }) => {
  const { auditEntry } = database.prisma;
  const starting = (types: readonly string[]) => types.map((type) => ({ type: { startsWith: type } }));

  api.get(
    '/audit',
    {
      config: { access: 'read' },
      schema: {
        summary: 'The audit trail, latest first',
        description: 'Entries about users, sessions, tokens and feeds are shown to admins alone.',
        querystring,
        response: { 200: pageOf(auditEntrySchema) },
      },
    },
    async ({ caller, query: { subjectId, alertId, type, actor, from, to, limit, offset } }) => {
      const where = {
        subjectId,
        actor,
        alertId: alertId ? BigInt(alertId) : undefined,
        at: {
          gte: from ? startOf(from) : undefined,
          lt: to && to < '9999' ? startOf(addDays(to, 1)) : undefined,
        },
        OR: type ? starting(type.split(',').filter(Boolean)) : undefined,
        NOT: caller.role === 'admin' ? undefined : starting(ADMIN_TYPES),
      };
      const [rows, total] = await Promise.all([
        auditEntry.findMany({ where, orderBy: { position: 'desc' }, take: limit, skip: offset }),
        auditEntry.count({ where }),
      ]);
      return { items: rows.map(auditRowJson), total };
    },
  );

  api.get(
    '/audit/verification',
    {
      config: { access: 'administer' },
      schema: {
        summary: 'Check the whole audit trail against its chain of hashes',
        response: { 200: verdictSchema },
      },
    },
    () => verify(database),
  );
};
