import { EventEmitter, once } from 'node:events';
import { Readable } from 'node:stream';
import { listen } from '@notchwatch/messaging';
import type { Running } from '@notchwatch/runtime';
import { AUDIT_CHANNEL } from '@notchwatch/store';
import {
  followQuery,
  followTrail,
  startOfFollowing,
  trailPosition,
  type FollowFilter,
} from '@notchwatch/workflow';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { callerOf } from '../access.ts';
import type { Routes } from '../context.ts';

/** Keeps proxies from closing a quiet stream. */
const HEARTBEAT_MS = 15_000;

export const streamRoutes: Routes = (api, context) => {
  const { database, log } = context;
  const trail = new EventEmitter().setMaxListeners(0);
  const streams = new Set<() => void>();
  let additions = 0;
  /** One connection for all streams, made when the first one opens. */
  let listening: Promise<Running> | undefined;

  api.addHook('preClose', async () => {
    for (const end of streams) end();
    await (await listening?.catch(() => undefined))?.stop();
  });

  /** Reads from the trail only as fast as the client takes it, so a slow one costs no memory. */
  async function* messages(request: FastifyRequest, filter: FollowFilter, start: number, ended: AbortSignal) {
    yield `retry: 1000\nid: ${start}\n\n`;
    for (let after = start; !ended.aborted;) {
      const seen = additions;

      // A token that is revoked, or a session that ends, takes its streams with it.
      const caller = await callerOf(context, request);
      if (!caller) return;
      const { told, position, hasMore } = await followTrail(database, after, filter, caller.role);
      after = position;
      const text = told.map((entry) => `id: ${entry.position}\ndata: ${JSON.stringify(entry)}\n\n`).join('');
      // An id alone moves the client's place past what was filtered out, and serves as the heartbeat.
      yield told.at(-1)?.position === after ? text : `${text}id: ${after}\n\n`;
      if (hasMore || seen !== additions) continue;
      const heartbeat = setTimeout(() => trail.emit(request.id), HEARTBEAT_MS);
      const wake = () => trail.emit(request.id);
      trail.once('added', wake);
      await once(trail, request.id, { signal: ended }).catch(() => {});
      trail.off('added', wake);
      clearTimeout(heartbeat);
    }
  }

  api.get(
    '/stream',
    {
      config: { access: 'read' },
      exposeHeadRoute: false,
      schema: {
        summary: 'The audit trail as it grows, as server-sent events',
        description:
          'Each message is unnamed; its id is the position and its data the entry, as /audit gives it. Last-Event-ID resumes with no gap.',
        querystring: followQuery,
        headers: z.looseObject({ 'last-event-id': trailPosition }),
        produces: ['text/event-stream'],
      },
    },
    async (request, reply) => {
      listening ??= listen(database.url, AUDIT_CHANNEL, log, () => trail.emit('added', ++additions));
      await listening.catch((error: unknown) => {
        listening = undefined;
        throw error;
      });
      const start = await startOfFollowing(database, request.headers['last-event-id'] ?? request.query.after);
      const ended = new AbortController();
      const end = () => {
        streams.delete(end);
        ended.abort();
        reply.raw.destroy();
      };
      streams.add(end);
      reply.raw.once('close', end);
      if (reply.raw.destroyed) end();
      return reply
        .headers({ 'content-type': 'text/event-stream', 'x-accel-buffering': 'no' })
        .send(Readable.from(messages(request, request.query, start, ended.signal), { objectMode: false }));
    },
  );
};
