import { field } from '@notchwatch/events';
import { columnMappingSchema } from '@notchwatch/readers';
import { listMappings, removeMapping, saveMapping } from '@notchwatch/workflow';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { route } from '../route.ts';

export const mappingRoutes: Routes = (api, context) => {
  api.get('/mappings', route('read', 'The saved column mappings', z.array(columnMappingSchema)), () =>
    listMappings(context),
  );
  api.post(
    '/mappings',
    route('act', 'Save a column mapping, in place of any of that name', columnMappingSchema, {
      description: 'From then on it applies to every file that has all of its headings.',
      body: columnMappingSchema,
    }),
    ({ body, caller }) => saveMapping(context, caller.name, body),
  );
  api.delete(
    '/mappings/:name',
    route('act', 'Remove a column mapping', columnMappingSchema, {
      params: z.object({ name: field.identifier }),
    }),
    ({ params, caller }) => removeMapping(context, caller.name, params.name),
  );
};
