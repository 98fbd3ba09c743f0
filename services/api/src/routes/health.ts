import { ping } from '@notchwatch/store';
import { z } from 'zod';
import type { Routes } from '../context.ts';

const health = z.object({ status: z.enum(['ok', 'unavailable']) });

export const healthRoutes: Routes = (api, { database }) => {
  api.get(
    '/health',
    {
      config: { access: 'public' },
      schema: { summary: 'Whether the database answers', response: { 200: health, 503: health } },
    },
    async (_, reply) => {
      const answered = await ping(database).catch(() => undefined);
      return answered ? reply.send({ status: 'ok' }) : reply.code(503).send({ status: 'unavailable' });
    },
  );
};
