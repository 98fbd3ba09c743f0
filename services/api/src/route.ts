import { field } from '@notchwatch/events';
import { paging, rowId } from '@notchwatch/workflow';
import type { FastifySchema } from 'fastify';
import { z } from 'zod';
import type { Access } from './access.ts';

export const idParams = z.object({ id: rowId });
export const subjectParams = z.object({ subjectId: field.identifier });
export const byId = { params: idParams };
export const paged = { querystring: z.object(paging) };

/** A route's options: who may call it, what it does, what it answers with, and the rest of its schema. */
export function route<Answer extends z.ZodType, Rest extends FastifySchema = object>(
  access: Access,
  summary: string,
  answer: Answer,
  rest?: Rest,
) {
  const schema = { summary, response: { 200: answer }, ...rest } as Rest & { response: { 200: Answer } };
  return { config: { access }, schema };
}
