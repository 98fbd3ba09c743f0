import { field } from '@notchwatch/events';
import { columnMappingSchema, mappingFault } from '@notchwatch/readers';
import { appendAudit, sqlWithin } from '@notchwatch/store';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { found, HttpError } from '../errors.ts';

export const mappingRoutes: Routes = (api, { database: { prisma }, clock }) => {
  api.get(
    '/mappings',
    {
      config: { access: 'read' },
      schema: { summary: 'The saved column mappings', response: { 200: z.array(columnMappingSchema) } },
    },
    async () =>
      z.array(columnMappingSchema).parse(await prisma.columnMapping.findMany({ orderBy: { name: 'asc' } })),
  );

  api.post(
    '/mappings',
    {
      config: { access: 'act' },
      schema: {
        summary: 'Save a column mapping, in place of any of that name',
        description: 'From then on it applies to every file that has all of its headings.',
        body: columnMappingSchema,
        response: { 200: columnMappingSchema },
      },
    },
    async ({ body: mapping, caller }) => {
      const fault = mappingFault(mapping);
      if (fault) throw new HttpError(400, fault);
      await prisma.$transaction(async (transaction) => {
        await transaction.columnMapping.upsert({
          where: { name: mapping.name },
          create: mapping,
          update: mapping,
        });
        await appendAudit(
          sqlWithin(transaction),
          [{ type: 'mapping.saved', actor: caller.name, data: mapping }],
          clock(),
        );
      });
      return mapping;
    },
  );

  api.delete(
    '/mappings/:name',
    {
      config: { access: 'act' },
      schema: {
        summary: 'Remove a column mapping',
        params: z.object({ name: field.identifier }),
        response: { 200: columnMappingSchema },
      },
    },
    ({ params: { name }, caller }) =>
      prisma.$transaction(async (transaction) => {
        const mapping = found(
          await transaction.columnMapping.findUnique({ where: { name } }),
          `mapping ${name}`,
        );
        await transaction.columnMapping.deleteMany({ where: { name } });
        await appendAudit(
          sqlWithin(transaction),
          [{ type: 'mapping.removed', actor: caller.name, data: mapping }],
          clock(),
        );
        return columnMappingSchema.parse(mapping);
      }),
  );
};
