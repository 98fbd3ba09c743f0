import type { SwaggerTransformObject } from '@fastify/swagger';
import { withErrorAnswers } from './errors.ts';

/** zod makes up such a name for a schema that contains itself, as `z.json()` does, and the type provider drops its definition. */
const UNNAMED = /(?<="#\/components\/schemas\/)schema\d+(?=")/g;

/** Adds what the routes' own schemas leave out of the OpenAPI document. */
export const completeDocument: SwaggerTransformObject = (document) => {
  if ('openapiObject' in document) {
    const { paths, components = {} } = document.openapiObject;
    for (const name of JSON.stringify(paths).match(UNNAMED) ?? [])
      (components.schemas ??= {})[name] = { description: 'Any JSON value' };
  }
  return withErrorAnswers(document);
};
