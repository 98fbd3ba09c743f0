import type { SwaggerTransformObject } from '@fastify/swagger';
import { CodedError, ERROR_CODES, type ErrorCode } from '@notchwatch/runtime';
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { hasZodFastifySchemaValidationErrors } from 'fastify-type-provider-zod';
import { z } from 'zod';

/** The last two arise only in the command. */
export const STATUS_OF: Record<ErrorCode, number | undefined> = {
  'invalid-request': 400,
  'not-signed-in': 401,
  'sign-in-refused': 401,
  'role-not-allowed': 403,
  'cross-site-request': 403,
  'second-person-needed': 403,
  'not-found': 404,
  'unknown-route': 404,
  'caller-gone': 408,
  'changed-since-read': 409,
  'rescore-pending': 409,
  'assessment-replaced': 409,
  'wrong-state': 409,
  'name-taken': 409,
  'last-admin': 409,
  'too-large': 413,
  'input-refused': 422,
  'value-refused': 422,
  'action-refused': 422,
  unanswerable: 422,
  'too-many-attempts': 429,
  failed: 500,
  busy: 503,
  unreachable: undefined,
  'wrong-usage': undefined,
};

export function sendError(error: FastifyError, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const send = (code: ErrorCode, sentence: string, status = STATUS_OF[code] ?? 500) =>
    reply.code(status).send({ error: sentence, code });
  if (hasZodFastifySchemaValidationErrors(error)) {
    const causes = error.validation.map(
      ({ instancePath, message }) =>
        `${instancePath.slice(1).replaceAll('/', '.') || error.validationContext}: ${message}`,
    );

    return send('invalid-request', causes.join('; '));
  }
  if (error instanceof CodedError) {
    if (error.retryAfterSeconds !== undefined) reply.header('retry-after', error.retryAfterSeconds);
    return send(error.code, error.message);
  }
  // Fastify's own refusals, such as of a body that is not JSON, keep their status.
  const { statusCode = 500, message } = error;
  if (statusCode < 500)
    return send(statusCode === 413 ? 'too-large' : 'invalid-request', message, statusCode);
  request.log.error({ err: error }, 'A request failed');
  return send('failed', `The request failed. The server's log has the cause, under ${request.id}.`);
}

const errorSchema = z.object({
  error: z.string().describe('the cause, in a sentence that may be reworded'),
  code: z
    .enum(ERROR_CODES.filter((code) => STATUS_OF[code]))
    .describe('stable; later versions may add codes'),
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
