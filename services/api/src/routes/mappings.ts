import { field } from '@notchwatch/events';
import { columnMappingSchema } from '@notchwatch/readers';
import { listMappings, removeMapping, saveMapping } from '@notchwatch/workflow';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { routesOn } from '../route.ts';

export const mappingRoutes: Routes = (api, context) => {
  const { read, act } = routesOn(api);
  read('GET /mappings', 'The saved column mappings').answers(z.array(columnMappingSchema), () =>
    listMappings(context),
  );
  act('POST /mappings', 'Save a column mapping, in place of any of that name')
    .note('From then on it applies to every file that has all of its headings.')
    .takes({ body: columnMappingSchema })
    .answers(columnMappingSchema, ({ body, caller }) => saveMapping(context, caller.name, body));
  act('DELETE /mappings/:name', 'Remove a column mapping')
    .takes({ params: z.object({ name: field.identifier }) })
    .answers(columnMappingSchema, ({ params, caller }) => removeMapping(context, caller.name, params.name));
};
