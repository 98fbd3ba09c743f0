import { randomUUID } from 'node:crypto';
import cookie from '@fastify/cookie';
import swagger from '@fastify/swagger';
import Fastify, { type FastifyBaseLogger } from 'fastify';
import {
  jsonSchemaTransform,
  serializerCompiler,
  validatorCompiler,
  type ZodTypeProvider,
} from 'fastify-type-provider-zod';
import { guardRoutes, SESSION_COOKIE } from './access.ts';
import { trustIn } from './addresses.ts';
import { closePromptly } from './closing.ts';
import { serveConsole } from './console.ts';
import type { Api, ApiContext, Routes } from './context.ts';
import { sendError } from './errors.ts';
import { exportLists } from './exports/export-lists.ts';
import { completeDocument } from './openapi.ts';
import { acrossFundsRoutes } from './routes/across-funds.ts';
import { alertRoutes } from './routes/alerts.ts';
import { analysisRoutes } from './routes/analysis.ts';
import { auditRoutes } from './routes/audit.ts';
import { bookRoutes } from './routes/book.ts';
import { obligorDecisionRoutes } from './routes/obligor-decisions.ts';
import { eventRoutes } from './routes/events.ts';
import { feedRoutes } from './routes/feeds.ts';
import { followRoutes } from './routes/follows.ts';
import { healthRoutes } from './routes/health.ts';
import { loadRoutes } from './routes/loads.ts';
import { mappingRoutes } from './routes/mappings.ts';
import { mendingRoutes } from './routes/mending.ts';
import { oversightRoutes } from './routes/oversight.ts';
import { packRoutes } from './routes/pack.ts';
import { policyRoutes } from './routes/policy.ts';
import { ratingActionRoutes } from './routes/rating-actions.ts';
import { reviewRoutes } from './routes/reviews.ts';
import { sessionRoutes } from './routes/session.ts';
import { singleSignOnRoutes } from './routes/single-sign-on.ts';
import { streamRoutes } from './routes/stream.ts';
import { uploadRoutes } from './routes/uploads.ts';
import { accessRoutes } from './routes/users.ts';
import { addSecurityHeaders } from './security-headers.ts';

export const API_PREFIX = '/api/v1';

const ROUTES: readonly Routes[] = [
  healthRoutes,
  uploadRoutes,
  eventRoutes,
  loadRoutes,
  followRoutes,
  bookRoutes,
  acrossFundsRoutes,
  obligorDecisionRoutes,
  mendingRoutes,
  alertRoutes,
  reviewRoutes,
  ratingActionRoutes,
  auditRoutes,
  streamRoutes,
  packRoutes,
  oversightRoutes,
  feedRoutes,
  sessionRoutes,
  singleSignOnRoutes,
  accessRoutes,
  mappingRoutes,
  analysisRoutes,
  policyRoutes,
];

/** The HTTP API, ready to listen. */
export async function createApi(context: ApiContext): Promise<Api> {
  const log: FastifyBaseLogger = context.log.child(
    { service: 'api' },
    { level: context.log.level === 'info' ? 'warn' : context.log.level },
  );
  const server = Fastify({
    loggerInstance: log,
    genReqId: () => randomUUID(),
    // A subject id of 200 characters, each percent-encoded from four bytes.
    routerOptions: { maxParamLength: 2400 },
    trustProxy: trustIn(context.access?.trustedProxies),
    // Room for the ten seconds that the sign-in provider is given at the start.
    pluginTimeout: 60_000,
    forceCloseConnections: 'idle',
    frameworkErrors: (error, request, reply) => void sendError(error, request, reply),
  }).withTypeProvider<ZodTypeProvider>();
  server
    .setValidatorCompiler(validatorCompiler)
    .setSerializerCompiler(serializerCompiler)
    .setErrorHandler(sendError);
  server.setNotFoundHandler(({ method, url }, reply) =>
    reply
      .code(404)
      .send({ error: `There is no route ${method} ${url.split('?')[0]}.`, code: 'unknown-route' }),
  );

  closePromptly(server);
  await addSecurityHeaders(server);
  await server.register(cookie);
  await server.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'notchwatch', version: '1' },
      components: {
        securitySchemes: {
          token: { type: 'http', scheme: 'bearer' },
          session: { type: 'apiKey', in: 'cookie', name: SESSION_COOKIE },
        },
      },
    },
    transform: jsonSchemaTransform,
    transformObject: completeDocument,
  });
  await server.register(
    async (api: Api) => {
      guardRoutes(api, context);
      exportLists(api);
      api.get('/openapi.json', { config: { access: 'public' }, schema: { summary: 'This document' } }, () =>
        server.swagger(),
      );
      // Each in a scope of its own, so that one's body parsers do not reach another's.
      for (const routes of ROUTES) await api.register(async (scope: Api) => routes(scope, context));
    },
    { prefix: API_PREFIX },
  );
  await serveConsole(server);
  return server;
}
