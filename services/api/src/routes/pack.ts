import { html } from '@notchwatch/surveillance';
import { flag, gatherPack } from '@notchwatch/workflow';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { reviewPack } from '../pack/review-pack.ts';
import { PACK_STYLE } from '../pack/style.ts';
import { subjectParams } from '../route.ts';

const LINKED = html`<link rel="stylesheet" href="../../pack.css" />`;
// prettier-ignore
const EMBEDDED = html`<meta http-equiv="content-security-policy" content="default-src 'none'; style-src 'unsafe-inline'" /><style>${PACK_STYLE}</style>`;

export const packRoutes: Routes = (api, context) => {
  api.get(
    '/subjects/:subjectId/pack',
    {
      config: { access: 'read' },
      schema: {
        summary: "A subject's review pack, as a page to print",
        params: subjectParams,
        querystring: z.object({ download: flag.describe('as a file that needs nothing else') }),
        produces: ['text/html'],
      },
    },
    async ({ caller, params: { subjectId }, query: { download } }, reply) => {
      const pack = await gatherPack(context, subjectId, caller.name);
      const name = `${subjectId.replace(/[^\w.-]+/g, '_')}-${pack.today}.html`;
      if (download) reply.header('content-disposition', `attachment; filename="${name}"`);
      const page = reviewPack(pack, download ? EMBEDDED : LINKED);
      return reply.type('text/html; charset=utf-8').send(page.toString());
    },
  );

  api.get(
    '/pack.css',
    {
      config: { access: 'read' },
      schema: { summary: "The review pack's stylesheet", produces: ['text/css'] },
    },
    (_, reply) => reply.type('text/css; charset=utf-8').send(PACK_STYLE.toString()),
  );
};
