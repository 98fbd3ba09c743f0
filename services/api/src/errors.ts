import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { hasZodFastifySchemaValidationErrors } from 'fastify-type-provider-zod';
import { z } from 'zod';

export const errorSchema = z.object({ error: z.string() });

/** A refusal whose message is meant for the caller. */
export class HttpError extends Error {
  readonly statusCode: number;

  constructor(statusCode: number, message: string) {
    super(message);
    this.statusCode = statusCode;
  }
}

export function found<Value>(value: Value | null | undefined, what: string): Value {
  if (value === null || value === undefined) throw new HttpError(404, `There is no ${what}.`);
  return value;
}

export function sendError(error: FastifyError, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  if (hasZodFastifySchemaValidationErrors(error)) {
    const causes = error.validation.map(
      ({ instancePath, message }) =>
        `${instancePath.slice(1).replaceAll('/', '.') || error.validationContext}: ${message}`,
    );
    return reply.code(400).send({ error: causes.join('; ') });
  }
  const status = error.statusCode ?? 500;
  if (status < 500 || error instanceof HttpError) return reply.code(status).send({ error: error.message });
  request.log.error({ err: error }, 'A request failed');
  return reply
    .code(500)
    .send({ error: `The request failed. The server's log has the cause, under ${request.id}.` });
}
