import { field } from '@notchwatch/events';
import { paging, rowId } from '@notchwatch/workflow';
import type { FastifyReply, FastifyRequest, FastifySchema, RouteHandler } from 'fastify';
import { z } from 'zod';
import type { Access } from './access.ts';
import type { Api } from './context.ts';

export const subjectParams = z.object({ subjectId: field.identifier });
export const byId = { params: z.object({ id: rowId }) };
export const paged = { querystring: z.object(paging) };

export const pageOf = <Item extends z.ZodType>(item: Item) =>
  z.object({ items: z.array(item), total: z.number() });

type Takes = Partial<Record<'params' | 'querystring' | 'body', z.ZodType>> & { readonly bodyLimit?: number };

/** Such as "GET /alerts". */
type RouteLine = `${string} /${string}`;

type Handler<Given extends Takes, Answer> = (
  request: FastifyRequest<{
    Params: z.output<Given['params']>;
    Querystring: z.output<Given['querystring']>;
    Body: z.output<Given['body']>;
  }>,
  reply: FastifyReply,
) => Answer | Promise<Answer>;

/** Declares a route that answers with JSON. `answers` adds it to the API. */
function route(api: Api, access: Access, line: RouteLine, summary: string) {
  const [method = '', url = ''] = line.split(' ');
  const declared = <Given extends Takes>(given: Given, statuses: number[], description?: string) => ({
    note: (text: string) => declared(given, statuses, text),
    takes: <Next extends Takes>(schemas: Next) => declared(schemas, statuses, description),
    /** Another status that the same answer may come with. */
    alsoAnswers: (status: number) => declared(given, [...statuses, status], description),
    answers<Answer extends z.ZodType>(answer: Answer, handler: Handler<Given, z.output<Answer>>): void {
      const { bodyLimit, ...schemas } = given;
      const response = Object.fromEntries(statuses.map((status) => [status, answer]));
      const schema: FastifySchema = { summary, description, ...schemas, response };
      // Fastify has checked the request against `schemas` by the time it calls the handler.
      api.route({ method, url, bodyLimit, config: { access }, schema, handler: handler as RouteHandler });
    },
  });
  return declared({}, [200]);
}

/** One way to declare a route for each kind of access, which decides who may call it. */
export function routesOn(api: Api) {
  const to = (access: Access) => (line: RouteLine, summary: string) => route(api, access, line, summary);
  return {
    anyone: to('public'),
    read: to('read'),
    ingest: to('ingest'),
    act: to('act'),
    administer: to('administer'),
  };
}
