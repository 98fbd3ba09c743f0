import type { SwaggerTransformObject } from '@fastify/swagger';
import { CodedError, Unfinished, type ErrorCode } from '@notchwatch/runtime';
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { hasZodFastifySchemaValidationErrors } from 'fastify-type-provider-zod';
import { z } from 'zod';
import { limitPassed } from './limits.ts';

/** The codes that are not here arise only in the command. */
const CODES_BY_STATUS: Record<number, readonly ErrorCode[]> = {
  400: ['invalid-request'],
  401: ['not-signed-in', 'sign-in-refused'],
  403: ['role-not-allowed', 'cross-site-request', 'second-person-needed'],
  404: ['not-found', 'unknown-route'],
  408: ['caller-gone'],
  409: [
    'changed-since-read',
    'rescore-pending',
    'assessment-replaced',
    'wrong-state',
    'name-taken',
    'last-admin',
  ],
  413: ['too-large'],
  422: ['input-refused', 'value-refused', 'action-refused', 'unanswerable'],
  429: ['too-many-attempts'],
  500: ['failed'],
  502: ['source-unavailable'],
  503: ['busy', 'unfinished'],
};

export const statusOf = (code: ErrorCode): number | undefined =>
  Object.keys(CODES_BY_STATUS)
    .map(Number)
    .find((status) => CODES_BY_STATUS[status]?.includes(code));

export function sendError(error: FastifyError, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const send = (code: ErrorCode, sentence: string, status = statusOf(code) ?? 500) =>
    reply.code(status).send({ error: sentence, code });
  if (hasZodFastifySchemaValidationErrors(error)) {
    const causes = error.validation.map(
      ({ instancePath, message }) =>
        `${instancePath.slice(1).replaceAll('/', '.') || error.validationContext}: ${message}`,
    );

    return send('invalid-request', causes.join('; '));
  }
  if (error instanceof Unfinished)
    return reply.code(503).send({ error: error.message, code: error.code, receipt: error.receipt });
  if (error instanceof CodedError) {
    if (error.retryAfterSeconds !== undefined) reply.header('retry-after', error.retryAfterSeconds);
    return send(error.code, error.message);
  }
  // Fastify's own refusals, such as of a body that is not JSON, keep their status.
  const { statusCode = 500, message } = error;
  if (statusCode === 413) return send('too-large', limitPassed(error, request));
  if (statusCode < 500) return send('invalid-request', message, statusCode);
  request.log.error({ err: error }, 'A request failed');
  return send('failed', `The request failed. The server's log has the cause, under ${request.id}.`);
}

const errorSchema = z.object({
  error: z.string().describe('the cause, in a sentence that may be reworded'),
  code: z.enum(Object.values(CODES_BY_STATUS).flat()).describe('stable; later versions may add codes'),
  receipt: z
    .looseObject({})
    .optional()
    .describe('with `unfinished`: the receipt of the load that was stored'),
});

/** Gives every operation in the OpenAPI document the error as its default answer. */
export const withErrorAnswers: SwaggerTransformObject = (document) => {
  if (!('openapiObject' in document)) return document.swaggerObject;
  const { paths = {}, components = {} } = document.openapiObject;
  const schema = z.toJSONSchema(errorSchema);
  Object.assign(components, {
    responses: { Error: { description: 'An error', content: { 'application/json': { schema } } } },
  });
  for (const operation of Object.values(paths).flatMap((methods) => Object.values(methods ?? {})))
    if (typeof operation === 'object' && 'responses' in operation)
      Object.assign(operation.responses ?? {}, { default: { $ref: '#/components/responses/Error' } });
  return document.openapiObject;
};
