import { within } from '@notchwatch/runtime';
import { ping } from '@notchwatch/store';
import { showStatus, statusSchema } from '@notchwatch/workflow';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { routesOn } from '../route.ts';

const PATIENCE_MS = 4000;

const health = z.object({ status: z.enum(['ok', 'unavailable']) });

export const healthRoutes: Routes = (api, context) => {
  const { database } = context;
  routesOn(api)
    .read('GET /status', 'Whether surveillance is working, and when each source last delivered')
    .answers(statusSchema, () => showStatus(context));
  api.get(
    '/health',
    {
      config: { access: 'public' },
      schema: { summary: 'Whether the database answers', response: { 200: health, 503: health } },
    },
    async (_, reply) => {
      const answered = await within(PATIENCE_MS, 'The database', ping(database)).catch(() => undefined);
      return answered ? reply.send({ status: 'ok' }) : reply.code(503).send({ status: 'unavailable' });
    },
  );
};
