import * as workflow from '@notchwatch/workflow';
import type { Routes } from '../context.ts';
import { pageOf, routesOn } from '../route.ts';

export const auditRoutes: Routes = (api, context) => {
  const { read, administer } = routesOn(api);
  read('GET /audit', 'The audit trail, latest first')
    .note('Entries about users, sessions, tokens and feeds are shown to admins alone.')
    .takes({ querystring: workflow.auditQuery })
    .answers(pageOf(workflow.auditEntrySchema), ({ caller, query }) =>
      workflow.listAudit(context, caller.role, query),
    );
  administer('GET /audit/verification', 'Check the whole audit trail against its chain of hashes').answers(
    workflow.verdictSchema,
    () => workflow.checkChain(context),
  );
};
