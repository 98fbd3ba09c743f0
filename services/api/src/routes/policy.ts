import * as workflow from '@notchwatch/workflow';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { routesOn } from '../route.ts';

export const policyRoutes: Routes = (api, context) => {
  const { read, administer } = routesOn(api);

  read('GET /policy', 'The house policy: when to alert, and when to review')
    .note('The answer can be edited, and given back to be tried or adopted.')
    .takes({ querystring: workflow.policyQuery })
    .answers(workflow.policyAnswer, ({ query }) => workflow.showPolicy(context, query.version));
  read('GET /policy/thresholds', 'What each threshold means, and its default').answers(
    z.array(workflow.thresholdSchema),
    workflow.listThresholds,
  );
  read('GET /policy/versions', 'The versions that have been adopted, oldest first').answers(
    z.array(workflow.policyVersionSchema),
    () => workflow.listPolicyVersions(context),
  );
  administer('POST /policy/trial', 'Try a policy against the book, and store nothing')
    .takes({ body: workflow.policyBody })
    .answers(workflow.policyTrialAnswer, ({ body }) => workflow.tryPolicy(context, body));
  administer('POST /policy', 'Adopt a policy')
    .note("It replaces the whole policy. Every subject's alerts and reviews follow, and nothing is rescored.")
    .takes({ querystring: z.object({ wait: workflow.flag }), body: workflow.policyAdoptionBody })
    .answers(workflow.policyAdoptionAnswer, ({ query, body, caller }) =>
      workflow.adoptPolicy(context, caller.name, body, query),
    );
};
