import * as workflow from '@notchwatch/workflow';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { paged, pageOf, routesOn } from '../route.ts';

export const followRoutes: Routes = (api, context) => {
  const { read, act } = routesOn(api);
  read('GET /follows', 'The filers and series that are followed on EDGAR')
    .takes(paged)
    .answers(pageOf(workflow.followSchema), ({ query }) => workflow.listFollows(context, query));
  act('POST /follows', 'Follow filers or series on EDGAR, or check followed ones now')
    .note(
      'It answers once EDGAR has confirmed the ids. Each has the status `loading` until its filings are in.',
    )
    .takes({ body: workflow.followRequest })
    .answers(pageOf(workflow.followSchema), ({ caller, body }) =>
      workflow.follow(context, caller.name, body),
    );
  act('DELETE /follows/:id', 'Stop following, and keep what was loaded')
    .takes({ params: z.object({ id: workflow.followId }) })
    .answers(workflow.followSchema, ({ caller, params }) =>
      workflow.unfollow(context, caller.name, params.id),
    );
  read('GET /edgar', "EDGAR's address, and the contact that is sent to it").answers(
    workflow.edgarSettingsSchema,
    () => workflow.showEdgarSettings(context),
  );
};
