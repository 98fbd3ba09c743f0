import { field } from '@notchwatch/events';
import * as workflow from '@notchwatch/workflow';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { paged, pageOf, routesOn } from '../route.ts';

export const obligorDecisionRoutes: Routes = (api, context) => {
  const { read, act } = routesOn(api);
  read('GET /obligor-decisions', 'The mergers, splits and "not the same" that stand, latest first')
    .takes(paged)
    .answers(pageOf(workflow.obligorDecisionSchema), ({ query }) =>
      workflow.listObligorDecisions(context, query),
    );
  read('GET /proposed-matches', 'The proposed matches that nobody has accepted or rejected, worst news first')
    .takes(paged)
    .answers(pageOf(workflow.proposedMatchSchema), ({ query }) =>
      workflow.listProposedMatches(context, query),
    );

  for (const [name, summary, decide] of [
    ['merge', 'Merge an obligor into another', workflow.mergeObligors],
    ['split', 'Split another name or identifier off an obligor', workflow.splitObligor],
    ['not-same', 'Keep two obligors from being proposed or joined', workflow.distinguishObligors],
  ] as const) {
    act(`POST /obligor-decisions/${name}`, `${summary}, and rescore whoever that affects`)
      .takes({ body: workflow.obligorPair })
      .answers(workflow.decisionReceipt, ({ body, caller }) => decide(context, caller, body));
  }
  act('POST /obligor-decisions/:id/undo', 'Undo a decision, and rescore whoever that affects')
    .takes({ params: z.object({ id: field.identifier }), body: z.strictObject({ reason: field.note }) })
    .answers(workflow.decisionReceipt, ({ params, body, caller }) =>
      workflow.undoObligorDecision(context, caller, params.id, body.reason),
    );
};
