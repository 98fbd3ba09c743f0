import {
  auditEntrySchema,
  auditQuery,
  checkChain,
  listAudit,
  pageOf,
  verdictSchema,
} from '@notchwatch/workflow';
import type { Routes } from '../context.ts';
import { route } from '../route.ts';

export const auditRoutes: Routes = (api, context) => {
  api.get(
    '/audit',
    route('read', 'The audit trail, latest first', pageOf(auditEntrySchema), {
      description: 'Entries about users, sessions, tokens and feeds are shown to admins alone.',
      querystring: auditQuery,
    }),
    ({ caller, query }) => listAudit(context, caller.role, query),
  );
  api.get(
    '/audit/verification',
    route('administer', 'Check the whole audit trail against its chain of hashes', verdictSchema),
    () => checkChain(context),
  );
};
