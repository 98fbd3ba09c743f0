import * as workflow from '@notchwatch/workflow';
import type { Routes } from '../context.ts';
import { pageOf, routesOn, subjectParams } from '../route.ts';

export const acrossFundsRoutes: Routes = (api, context) => {
  const { read } = routesOn(api);
  read('GET /exposure', "The funds' exposure to each corporate family or country, largest first")
    .takes({ querystring: workflow.exposureQuery })
    .answers(pageOf(workflow.groupExposureSchema), ({ query }) => workflow.listExposure(context, query));
  read('GET /exposure/:by/:key', 'One family or country: its members, its holders and its month-ends')
    .takes({ params: workflow.groupParams, querystring: workflow.groupQuery })
    .answers(workflow.groupDetailSchema, ({ params, query }) =>
      workflow.showExposure(context, params, query),
    );
  read('GET /funds', "Each money fund's WAM, liquidity and stability score against its peers")
    .takes({ querystring: workflow.fundsQuery })
    .answers(pageOf(workflow.fundPeersRow), ({ query }) => workflow.listFundPeers(context, query));
  read('GET /funds/:subjectId', "One money fund against its peers' quartiles")
    .takes({ params: subjectParams })
    .answers(workflow.fundPeersSchema, ({ params }) => workflow.showFundPeers(context, params.subjectId));
};
